import type { ResolvedType } from '../body-types/resolved-type';
import type { TypeRef } from '../declarations/body-type';
import { StreamType } from '../declarations/stream-of';
import type { XmlTypeOptions } from '../declarations/xml-options';
import type { InputMessage } from '../input/input-message';
import type { Limits } from '../limits';
import type { MessageConverter } from './converter';

/** A list that is about to be read. Either its `items` may be used, or `builtIn`. */
export interface StreamedBody {
  readonly type: ResolvedType;
  readonly itemType: ResolvedType;
  readonly limits: Limits;
  /** What `streamOf` would give. */
  readonly items: AsyncIterable<unknown>;
  /** Set if those would come from a `readItems` of conneg's own, with the input that it would get. */
  readonly builtIn: { converter: MessageConverter; input: InputMessage } | undefined;
}

/** A stream of which the handler gets more than the items, as with `importOf`. */
export class AdaptedStream extends StreamType {
  constructor(
    item: TypeRef,
    xml: XmlTypeOptions | undefined,
    readonly adapt: (body: StreamedBody) => unknown,
  ) {
    super(item, xml);
  }
}

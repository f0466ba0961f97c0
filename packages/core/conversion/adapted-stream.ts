import type { ResolvedType } from '../body-types/resolved-type';
import type { TypeRef } from '../declarations/body-type';
import { StreamType } from '../declarations/stream-of';
import type { XmlTypeOptions } from '../declarations/xml-options';
import type { InputMessage } from '../input/input-message';
import type { Limits } from '../limits';
import type { MessageConverter } from './converter';

/** Where the items of a list come from. */
type ItemOrigin =
  /** Valid values, as `streamOf` would give them. */
  | { readonly kind: 'values'; readonly items: AsyncIterable<unknown> }
  /** The same, from a `readItems` of conneg's own. Its `input` may be read in their place. */
  | {
      readonly kind: 'built-in';
      readonly items: AsyncIterable<unknown>;
      readonly converter: MessageConverter;
      readonly input: InputMessage;
    }
  /** JSON that a host has parsed, and that nothing has validated. */
  | { readonly kind: 'parsed'; readonly items: readonly unknown[] };

/** A list that is about to be read. */
export interface StreamedBody {
  readonly type: ResolvedType;
  readonly itemType: ResolvedType;
  readonly limits: Limits;
  readonly origin: ItemOrigin;
}

/** A stream of which the handler gets more than the items, as with `importOf`. */
export class AdaptedStream extends StreamType {
  constructor(
    item: TypeRef,
    xml: XmlTypeOptions | undefined,
    private readonly adapt: (body: StreamedBody) => unknown,
  ) {
    super(item, xml);
  }

  /** Gives what the handler gets. `type` is this one, resolved. */
  open(type: ResolvedType, limits: Limits, origin: ItemOrigin): unknown {
    return this.adapt({ type, itemType: type.item as ResolvedType, limits, origin });
  }
}

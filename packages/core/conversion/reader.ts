import { resultOfReader } from '#internal';
import { ReadContext } from '../body-types/read-context';
import type { ResolvedType } from '../body-types/resolved-type';
import type { Shape } from '../declarations/body-type';
import { BodyInput, type BodySource } from '../input/body-input';
import type { InputMessage } from '../input/input-message';
import type { Limits } from '../limits';
import type { MediaType } from '../media/media-type';
import { ReadError } from '../problems/read-error';
import type { MessageConverter } from './converter';
import { collect, iterate, onlyOnce } from './items';

/** A converter paired with the type that it reads on one route. */
export class Reader {
  constructor(
    /** The media type or range that it reads. */
    readonly range: MediaType,
    readonly converter: MessageConverter,
    readonly type: ResolvedType,
    private readonly shape: Shape<unknown> | undefined,
    readonly limits: Limits,
  ) {}

  /** The validated value. For `streamOf`, an `AsyncIterable` that reads as it is iterated. */
  async read(contentType: MediaType, source: BodySource): Promise<unknown> {
    const { converter, type } = this;
    const streams = type.streamed && converter.readItems !== undefined;
    const input = new BodyInput(contentType, source, this.limits, streams ? 'stream' : 'body');
    if (streams) return this.unshape(onlyOnce(this.validatedItems(input)));
    const result = resultOfReader(converter, converter.read ? 'read' : 'readItems');
    const read = (): unknown =>
      converter.read ? converter.read(input, type) : collect(this.items(input));
    const context = new ReadContext(this.limits);
    let value: unknown;
    try {
      value = await (result ? read() : context.run(read));
    } catch (error) {
      throw this.explain(error, input);
    }
    return this.finish(result === 'validated' ? value : type.validate(value, context));
  }

  /** Gives a validated value its declared form. */
  finish(valid: unknown): unknown {
    return this.unshape(this.type.streamed ? onlyOnce(iterate(valid as unknown[])) : valid);
  }

  private unshape(value: unknown): unknown {
    return this.shape ? this.shape.fromShape(value) : value;
  }

  private items(input: InputMessage): AsyncIterable<unknown> {
    return this.converter.readItems?.(input, this.type) as AsyncIterable<unknown>;
  }

  private async *validatedItems(input: InputMessage): AsyncGenerator {
    const itemType = this.type.item as ResolvedType;
    const context = new ReadContext(this.limits);
    let index = 0;
    try {
      if (resultOfReader(this.converter, 'readItems') === 'validated') yield* this.items(input);
      else
        for await (const item of context.iterate(() => this.items(input)))
          yield itemType.validate(item, context, index++);
    } catch (error) {
      throw this.explain(error, input);
    }
  }

  /** A parser's own complaint is about the body. Any other error is a fault in the program, and stays one. */
  private explain(error: unknown, input: InputMessage): unknown {
    const { redactor } = this.type;
    const { name, message } = (error ?? {}) as Partial<Error>;
    if (typeof name !== 'string' || !/(?:Syntax|Parse|Decode)Error$/.test(name))
      return redactor ? redactor.rewordError(error) : error;
    // A parser may quote the body in any way.
    if (redactor) return new ReadError(`The body is not valid ${input.mediaType}.`);
    return new ReadError(
      `The body is not valid ${input.mediaType}: ${String(message).slice(0, 300)}`,
      {
        cause: error,
      },
    );
  }
}

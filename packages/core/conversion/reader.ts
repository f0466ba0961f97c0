import { resultOfReader } from '#internal';
import { ReadContext } from '../body-types/read-context';
import type { ResolvedType } from '../body-types/resolved-type';
import type { Shape } from '../declarations/body-type';
import { BodyInput, type BodySource } from '../input/body-input';
import type { InputMessage } from '../input/input-message';
import type { Limits } from '../limits';
import type { MediaType } from '../media/media-type';
import { ReadError } from '../problems/read-error';
import { AdaptedStream } from './adapted-stream';
import type { MessageConverter } from './converter';
import { collect, onlyOnce, toAsyncIterable } from './items';

/** The names of the errors that parsers throw for bad input, such as `YAMLParseError`. */
const PARSER_ERROR_NAME = /(?:Syntax|Parse|Decode)Error$/;
const MAX_PARSER_MESSAGE_LENGTH = 300;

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

  /** The type, if it is one of which the handler gets more than the items, such as an import. */
  get adaptedStream(): AdaptedStream | undefined {
    const declared = this.type.description.declared?.ref;
    return declared instanceof AdaptedStream ? declared : undefined;
  }

  /** The validated value. For `streamOf`, an `AsyncIterable` that reads as it is iterated. */
  async read(contentType: MediaType, source: BodySource): Promise<unknown> {
    const { converter, type } = this;
    const isStreaming = type.streamed && converter.readItems !== undefined;
    const input = new BodyInput(contentType, source, this.limits, isStreaming ? 'stream' : 'body');
    if (isStreaming) return this.toStream(this.readValidatedItems(input), input);

    // A user's converter runs in a ReadContext, which tracks the values that it has validated.
    // A built-in one has declared what it returns, and so is spared that cost.
    const builtInResult = resultOfReader(converter, converter.read ? 'read' : 'readItems');
    const context = new ReadContext(this.limits);
    const readBody = (): unknown =>
      converter.read ? converter.read(input, type) : collect(this.readItems(input));

    let value: unknown;
    try {
      value = await (builtInResult ? readBody() : context.run(readBody));
    } catch (error) {
      throw this.translateError(error, input);
    }

    const validated = builtInResult === 'validated' ? value : type.validate(value, context);
    return this.finish(validated);
  }

  /** Gives a validated value its declared form: a stream for `streamOf`, a shape's own value. */
  finish(validated: unknown): unknown {
    if (!this.type.streamed) return this.fromShape(validated);
    return this.toStream(toAsyncIterable(validated as unknown[]));
  }

  /** @param unreadInput What `items` will read, unless they have all been read already. */
  private toStream(items: AsyncGenerator, unreadInput?: InputMessage): unknown {
    const { type, converter, limits, adaptedStream } = this;
    if (!adaptedStream) return this.fromShape(onlyOnce(items));

    const isBuiltIn = resultOfReader(converter, 'readItems') === 'validated';
    if (!isBuiltIn || !unreadInput)
      return adaptedStream.open(type, limits, { kind: 'values', items });
    return adaptedStream.open(type, limits, {
      kind: 'built-in',
      items,
      converter,
      input: unreadInput,
    });
  }

  private fromShape(value: unknown): unknown {
    return this.shape ? this.shape.fromShape(value) : value;
  }

  private readItems(input: InputMessage): AsyncIterable<unknown> {
    return this.converter.readItems?.(input, this.type) as AsyncIterable<unknown>;
  }

  private async *readValidatedItems(input: InputMessage): AsyncGenerator {
    const itemType = this.type.item as ResolvedType;
    const context = new ReadContext(this.limits);
    try {
      if (resultOfReader(this.converter, 'readItems') === 'validated') {
        yield* this.readItems(input);
        return;
      }

      let index = 0;
      for await (const item of context.iterate(() => this.readItems(input))) {
        yield itemType.validate(item, context, index);
        index++;
      }
    } catch (error) {
      throw this.translateError(error, input);
    }
  }

  /**
   * Turns a parser's error into a 400, since it is about the body. Any other error keeps its
   * meaning, so that a bug in a converter stays a 500.
   */
  private translateError(error: unknown, input: InputMessage): unknown {
    const { redactor } = this.type;
    const { name, message } = (error ?? {}) as Partial<Error>;
    const isParserError = typeof name === 'string' && PARSER_ERROR_NAME.test(name);
    if (!isParserError) return redactor ? redactor.redactError(error) : error;

    // The type has secret fields, and a parser's message may quote any part of the body.
    if (redactor) return new ReadError(`The body is not valid ${input.mediaType}.`);

    const reason = String(message).slice(0, MAX_PARSER_MESSAGE_LENGTH);
    return new ReadError(`The body is not valid ${input.mediaType}: ${reason}`, { cause: error });
  }
}

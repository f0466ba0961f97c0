import {
  covers,
  isRange,
  memoize,
  requireMediaType,
  resolveType,
  typeOfValue,
  emitWarnings,
  WriterSelector,
  type BodyType,
  type Limits,
  type MediaType,
  type Offer,
  type Registry,
  type TypeRef,
  type Writer,
} from '#core';
import type { MethodMetadata } from '../declarations/controller-metadata';
import type { Exchange } from '../request/exchange';
import { ANY } from '../request/find-pending';
import { EVENT_STREAM, type LiveResponses } from './live-responses';

export interface ResponseContext {
  readonly registry: Registry;
  readonly limits: Limits;
  readonly live: LiveResponses;
  readonly strictBrowsers: boolean;
  readonly produces?: readonly string[] | undefined;
  /** `produces` is the method's own, so each of its media types must be of use. */
  readonly ownProduces?: boolean;
}

interface Formats {
  readonly choice: WriterSelector;
  readonly isObject: boolean;
  /** The writer for a content type that a `ResponseEntity` fixes. */
  readonly fixed: (mediaType: string) => Writer | undefined;
}

export function hasNoBody(status: number | undefined): boolean {
  return status === 204 || status === 205 || status === 304;
}

/** How what one method returns becomes a response. */
export class ResponsePlan {
  readonly status: number | undefined;
  /** Whether a returned value is the body. A `ResponseEntity`'s always is. */
  readonly sendsBody: boolean;
  /** Present on a route that produces events, in whichever format it answers. */
  readonly live: LiveResponses | undefined;
  /** What a returned value is written as, as far as that is known before there is one. */
  readonly valueType: BodyType;
  /** Present where the type is declared, so that the writer can be chosen before the handler runs. */
  private readonly declared: Formats | undefined;
  private readonly inferred = new WeakMap<TypeRef, Formats>();

  constructor(
    { status, responseBody }: Pick<MethodMetadata, 'status' | 'responseBody'>,
    private readonly context: ResponseContext,
  ) {
    if (status !== undefined && !(Number.isInteger(status) && status >= 200 && status <= 599)) {
      throw new Error(`@ResponseStatus needs a status from 200 to 599, not ${status}`);
    }
    this.status = status;
    this.live = context.produces?.some((name) => name.toLowerCase().startsWith(EVENT_STREAM))
      ? context.live
      : undefined;
    this.sendsBody = responseBody !== undefined && !hasNoBody(status);
    if (responseBody?.declared && !this.sendsBody)
      throw new Error(`a ${String(status)} response has no body, so it takes no @ResponseBody`);
    this.declared = responseBody?.declared
      ? this.prepareDeclared(responseBody.type as TypeRef)
      : undefined;
    this.valueType = this.declared?.choice.writers[0]?.type ?? ANY;
  }

  get limits(): Limits {
    return this.context.limits;
  }

  /** The writers as far as they are known at start-up. */
  get writers(): readonly Writer[] {
    return this.sendsBody ? (this.declared ?? this.formatsOf(Object)).choice.writers : [];
  }

  /** What a client can ask for. Where the type is taken from the value, that is whatever `produces` names. */
  get offers(): readonly Offer[] {
    if (this.declared || !this.context.produces) return this.writers;
    const named = this.context.produces
      .map(requireMediaType)
      .filter(({ essence }) => !isRange(essence));
    return [...named.map((mediaType) => ({ mediaType })), ...this.writers];
  }

  /** Whether a type other than `Object` is declared. Otherwise the value says what it is. */
  get isTyped(): boolean {
    return this.declared !== undefined && !this.declared.isObject;
  }

  /** Chooses the writer before the handler runs, so that a 406 has no side effects. */
  negotiate(exchange: Exchange): void {
    if (!this.declared) return;
    exchange.varyOn('Accept');
    exchange.writer = this.declared.choice.offeredTo(exchange).choose(exchange.acceptPreference);
  }

  /** With `insist`, a value is sent in its default format where none is acceptable: it is too late for a 406. */
  writerFor(
    exchange: Exchange,
    value: unknown,
    fixedType: string | undefined,
    insist: boolean,
  ): Writer {
    if (exchange.writer && fixedType === undefined) return exchange.writer;
    const formats = this.declared ?? this.formatsOf(typeOfValue(value));
    if (fixedType !== undefined) return formats.fixed(fixedType) ?? unwritable(fixedType);
    exchange.varyOn('Accept');
    const choice = formats.choice.offeredTo(exchange);
    const fallback =
      choice.writers[0] ?? unwritable(this.context.produces?.join(' or ') ?? 'any media type');
    return insist
      ? (choice.find(exchange.acceptPreference) ?? fallback)
      : choice.choose(exchange.acceptPreference);
  }

  /** Whether a converter writes the value, as this media type if one is fixed. */
  writesAny(value: unknown, fixedType: string | undefined): boolean {
    const formats = this.declared ?? this.formatsOf(typeOfValue(value));
    return fixedType === undefined
      ? formats.choice.writers.length > 0
      : formats.fixed(fixedType) !== undefined;
  }

  /** The media type that a body would have had. */
  likelyType(exchange: Exchange, value: unknown): MediaType | undefined {
    const found = this.writesAny(value, undefined)
      ? this.writerFor(exchange, value, undefined, true)
      : undefined;
    return found?.mediaType ?? this.typeOfBytes(exchange);
  }

  /** Which of the media types in `produces` to call bytes that are in their format already. */
  typeOfBytes(exchange: Exchange): MediaType | undefined {
    const { choice } = this.formatsOf(Uint8Array);
    if (!this.context.produces || choice.writers.length === 0) return undefined;
    exchange.varyOn('Accept');
    return (
      exchange.isSafe
        ? choice.choose(exchange.acceptPreference)
        : (choice.find(exchange.acceptPreference) ?? choice.writers[0])
    )?.mediaType;
  }

  private prepareDeclared(type: TypeRef): Formats {
    const formats = this.prepare(type);
    const { writers } = formats.choice;
    const { produces, ownProduces } = this.context;
    const unwritten = produces?.find(
      (name) =>
        !writers.some(({ mediaType }) => covers(requireMediaType(name).essence, mediaType.essence)),
    );
    if (writers.length > 0 && !(ownProduces && unwritten)) return formats;
    const name =
      writers[0]?.type.name ??
      ('shapes' in type ? 'this type' : resolveType(type, 'response').name);
    throw new Error(`no converter writes ${name}${unwritten ? ` as ${unwritten}` : ''}`);
  }

  private formatsOf(type: TypeRef): Formats {
    let formats = this.inferred.get(type);
    if (formats) return formats;
    this.inferred.set(type, (formats = this.prepare(type)));
    emitWarnings(resolveType(type, 'response'), 'A response');
    return formats;
  }

  private prepare(type: TypeRef): Formats {
    const { registry, produces, strictBrowsers } = this.context;
    return {
      choice: new WriterSelector(registry.writers(type, 'response', produces), strictBrowsers),
      isObject: type === Object,
      fixed: memoize((mediaType) => registry.writers(type, 'response', [mediaType])[0]),
    };
  }
}

function unwritable(mediaType: string): never {
  throw new Error(`No converter writes the returned value as ${mediaType}.`);
}

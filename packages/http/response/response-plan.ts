import { DEFAULT_STALL_TIMEOUT_MS, SseConverter } from '#converters';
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
import { isFinalStatus, type EntityParts } from '../declarations/response-entity';
import type { Exchange } from '../exchange/exchange';
import { ANY_TYPE } from '../exchange/find-async-values';
import { EVENT_STREAM, type LiveResponses } from './live-responses';
import type { ResponseDraft } from './output';

type SendFile = (draft: ResponseDraft, file: NonNullable<EntityParts['file']>) => Promise<void>;

/** What `@ResponseStatus` and `@ResponseBody` declare. */
export interface ResponseDeclaration {
  readonly status?: number | undefined;
  /** `declared` is false where the type is to be taken from each value. */
  readonly responseBody?:
    { readonly type?: TypeRef | undefined; readonly declared: boolean } | undefined;
}

/** The settings of the app and the route that a `ResponsePlan` is made from. */
export interface ResponseContext {
  readonly registry: Registry;
  readonly limits: Limits;
  readonly liveResponses: LiveResponses;
  readonly strictBrowsers: boolean;
  /** Set by a host that serves files. */
  readonly sendFile?: SendFile;
  readonly produces?: readonly string[] | undefined;
  /**
   * Whether `produces` is declared on the method rather than on its class. Each of its media types
   * must then have a writer.
   */
  readonly isProducesOnMethod?: boolean;
}

/** The formats in which one type can be written on one route. */
interface Formats {
  /** Chooses a writer by what the client accepts. */
  readonly selector: WriterSelector;
  /** Finds the writer for the content type that a `ResponseEntity` sets. */
  readonly findWriter: (contentType: string) => Writer | undefined;
  /** Whether the type is `Object`, which stands for any value. */
  readonly isAnyType: boolean;
}

export function isBodilessStatus(status: number | undefined): boolean {
  return status === 204 || status === 205 || status === 304;
}

/**
 * How the results of one handler become responses, prepared at start-up. The response's type is
 * either declared, by `@ResponseBody(Type)`, or inferred from each value that the handler returns.
 */
export class ResponsePlan {
  /** The status that `@ResponseStatus` declares. */
  readonly status: number | undefined;
  /** Whether a returned value is sent as the body. The body of a `ResponseEntity` always is. */
  readonly sendsBody: boolean;
  /** Present on a route that produces events, in whichever format it answers. */
  readonly liveResponses: LiveResponses | undefined;
  /** What a returned value is sent as: the declared type, or else `Object`. */
  readonly valueType: BodyType;

  private readonly declaredFormats: Formats | undefined;
  private readonly inferredFormats = new WeakMap<TypeRef, Formats>();

  constructor(
    { status, responseBody }: ResponseDeclaration,
    private readonly context: ResponseContext,
  ) {
    if (status !== undefined && !isFinalStatus(status)) {
      throw new Error(`@ResponseStatus needs a status from 200 to 599, not ${status}`);
    }
    this.status = status;
    this.sendsBody = responseBody !== undefined && !isBodilessStatus(status);

    const producesEvents = context.produces?.some(isEventStream);
    this.liveResponses = producesEvents ? context.liveResponses : undefined;

    if (responseBody?.declared) {
      if (!this.sendsBody) {
        throw new Error(`a ${String(status)} response has no body, so it takes no @ResponseBody`);
      }
      const type = responseBody.type as TypeRef;
      this.declaredFormats = this.createFormats(type);
      this.checkWriters(type, this.declaredFormats.selector.writers);
    }
    this.valueType = this.declaredFormats?.selector.writers[0]?.type ?? ANY_TYPE;
  }

  get limits(): Limits {
    return this.context.limits;
  }

  get sendFile(): SendFile {
    return this.context.sendFile ?? refuseFile;
  }

  /** The writers that are known at start-up: those of the declared type, or else of `Object`. */
  get writers(): readonly Writer[] {
    if (!this.sendsBody) return [];
    const formats = this.declaredFormats ?? this.formatsOfType(Object);
    return formats.selector.writers;
  }

  /** What a client can ask for. With no declared type, that includes all that `produces` names. */
  get offers(): readonly Offer[] {
    const { produces } = this.context;
    if (this.declaredFormats || !produces) return this.writers;

    const mediaTypes = produces.map(requireMediaType).filter(({ essence }) => !isRange(essence));
    return [...mediaTypes.map((mediaType) => ({ mediaType })), ...this.writers];
  }

  /** Whether a type other than `Object` is declared. */
  get hasSpecificType(): boolean {
    return this.declaredFormats !== undefined && !this.declaredFormats.isAnyType;
  }

  /** Chooses a declared type's writer before the handler runs, so a 406 has no side effects. */
  negotiate(exchange: Exchange): void {
    if (!this.declaredFormats) return;

    exchange.varyOn('Accept');
    const selector = this.declaredFormats.selector.offeredTo(exchange);
    exchange.writer = selector.choose(exchange.acceptPreference);
  }

  /**
   * The writer for a value that the handler has returned.
   *
   * @param contentType What a `ResponseEntity` sets, which overrules negotiation.
   * @param mustAnswer Whether to use the default format, instead of throwing a 406, where the
   * client accepts none.
   */
  chooseWriter(
    exchange: Exchange,
    value: unknown,
    contentType: string | undefined,
    mustAnswer: boolean,
  ): Writer {
    if (exchange.writer && contentType === undefined) return exchange.writer;

    const formats = this.formatsOfValue(value);
    if (contentType !== undefined) {
      const writer = formats.findWriter(contentType);
      if (!writer) throw createNoWriterError(contentType);
      return writer;
    }

    exchange.varyOn('Accept');
    const selector = formats.selector.offeredTo(exchange);
    const defaultWriter = selector.writers[0];
    if (!defaultWriter) {
      throw createNoWriterError(this.context.produces?.join(' or ') ?? 'any media type');
    }

    if (mustAnswer) return selector.find(exchange.acceptPreference) ?? defaultWriter;
    return selector.choose(exchange.acceptPreference);
  }

  /** Whether a converter can write the value: as `contentType`, or else in any format. */
  canWrite(value: unknown, contentType: string | undefined): boolean {
    const formats = this.formatsOfValue(value);
    if (contentType === undefined) return formats.selector.writers.length > 0;
    return formats.findWriter(contentType) !== undefined;
  }

  /** The media type that the value would be sent as, for a response that leaves out its body. */
  predictMediaType(exchange: Exchange, value: unknown): MediaType | undefined {
    if (!this.canWrite(value, undefined)) return this.chooseRawMediaType(exchange);
    return this.chooseWriter(exchange, value, undefined, true).mediaType;
  }

  /** Chooses among the media types in `produces`, for bytes that no converter needs to write. */
  chooseRawMediaType(exchange: Exchange): MediaType | undefined {
    const { selector } = this.formatsOfType(Uint8Array);
    const defaultWriter = selector.writers[0];
    if (!this.context.produces || !defaultWriter) return undefined;

    exchange.varyOn('Accept');
    const preference = exchange.acceptPreference;
    if (exchange.isSafeMethod) return selector.choose(preference).mediaType;
    // The handler may have changed something, so it is too late for a 406.
    return (selector.find(preference) ?? defaultWriter).mediaType;
  }

  /** The `stalled` option of the converter that would write the value as events. */
  stallTimeoutOf(value: unknown): number {
    const converter = this.formatsOfValue(value).findWriter(EVENT_STREAM)?.converter;
    return converter instanceof SseConverter ? converter.stallTimeout : DEFAULT_STALL_TIMEOUT_MS;
  }

  /** Throws if the declared type has no writer, or none for a media type that the method names. */
  private checkWriters(type: TypeRef, writers: readonly Writer[]): void {
    const { produces, isProducesOnMethod } = this.context;
    const unsupported = produces?.find((range) => !hasWriterIn(range, writers));
    const lacksRequiredWriter = isProducesOnMethod && unsupported;
    if (writers.length > 0 && !lacksRequiredWriter) return;

    const typeName = writers[0]?.type.name ?? nameOf(type);
    const asMediaType = unsupported ? ` as ${unsupported}` : '';
    throw new Error(`no converter writes ${typeName}${asMediaType}`);
  }

  private formatsOfValue(value: unknown): Formats {
    return this.declaredFormats ?? this.formatsOfType(typeOfValue(value));
  }

  private formatsOfType(type: TypeRef): Formats {
    const cached = this.inferredFormats.get(type);
    if (cached) return cached;

    const formats = this.createFormats(type);
    this.inferredFormats.set(type, formats);
    emitWarnings(resolveType(type, 'response'), 'A response');
    return formats;
  }

  private createFormats(type: TypeRef): Formats {
    const { registry, produces, strictBrowsers } = this.context;
    return {
      selector: new WriterSelector(registry.writers(type, 'response', produces), strictBrowsers),
      findWriter: memoize((contentType) => registry.writers(type, 'response', [contentType])[0]),
      isAnyType: type === Object,
    };
  }
}

function refuseFile(): never {
  throw new TypeError(
    "ResponseEntity.file needs one of conneg's own controllers. Use ResponseEntity.raw with a stream.",
  );
}

function isEventStream(mediaType: string): boolean {
  return mediaType.toLowerCase().startsWith(EVENT_STREAM);
}

/** @param range A media type, or a range of them such as `text/*`. */
function hasWriterIn(range: string, writers: readonly Writer[]): boolean {
  return writers.some(({ mediaType }) =>
    covers(requireMediaType(range).essence, mediaType.essence),
  );
}

function nameOf(type: TypeRef): string {
  // A `shapedAs` type has no name of its own.
  return 'shapes' in type ? 'this type' : resolveType(type, 'response').name;
}

function createNoWriterError(mediaType: string): Error {
  return new Error(`No converter writes the returned value as ${mediaType}.`);
}

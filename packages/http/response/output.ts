import { formatMediaType, type Limits, type MediaType, type OutputMessage } from '#core';
import { formatAttachment, withExtension } from '../declarations/attachment';
import type { EntityParts } from '../declarations/response-entity';
import { checkUnmodifiedSince, isNotModified } from '../headers/conditions';
import { formatVersionTag } from '../headers/entity-tags';
import type { ResponseHeaders } from '../headers/headers';
import type { Exchange } from '../exchange/exchange';
import { endResponse } from './end-response';

/** A response with its status and headers, but no media type or body yet. Nothing has been sent. */
export interface ResponseDraft {
  readonly exchange: Exchange;
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly limits: Limits | undefined;
  /** Present where the handler returned a `ResponseEntity`. */
  readonly entityParts: EntityParts | undefined;
}

/** A draft whose media type has been chosen. Converters see it as their `OutputMessage`. */
export class Output implements ResponseDraft, OutputMessage {
  readonly exchange: Exchange;
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly entityParts: EntityParts | undefined;
  readonly limits: Limits | undefined;
  readonly mediaType: string;
  readonly parameters: Record<string, string>;
  /** Whether the status and headers are sent at once, without waiting for the first item. */
  sendsHeadersFirst = false;
  /** For how many milliseconds the client may read nothing of a stream. 0 sets no limit. */
  stallTimeout = 0;

  constructor(draft: ResponseDraft, mediaType: MediaType) {
    this.exchange = draft.exchange;
    this.status = draft.status;
    this.headers = draft.headers;
    this.entityParts = draft.entityParts;
    this.limits = draft.limits;
    this.mediaType = mediaType.essence;
    this.parameters = { ...mediaType.parameters };

    const version = draft.entityParts?.version;
    if (version !== undefined) this.headers.etag = entityTagOf(draft, version, mediaType);

    const name = draft.entityParts?.nameToExtend;
    if (name !== undefined) {
      this.headers['content-disposition'] = formatAttachment(withExtension(name, this.mediaType));
    }
  }

  get columns(): EntityParts['columns'] {
    return this.entityParts?.columns;
  }

  get method(): string {
    return this.exchange.method;
  }

  get query(): URLSearchParams {
    return this.exchange.query;
  }

  get url(): string {
    return this.exchange.url;
  }

  get baseUrl(): string {
    return this.exchange.baseUrl;
  }

  /**
   * Keeps caches, nginx and compression middleware from holding back any of the response, and has
   * the headers sent before the first item.
   */
  disableBuffering(): void {
    const { headers, exchange } = this;
    const cacheControl =
      headers['cache-control'] ?? exchange.response.getHeader('cache-control') ?? 'no-cache';
    headers['cache-control'] = `${String(cacheControl)}, no-transform`;
    headers['x-accel-buffering'] = 'no';
    this.sendsHeadersFirst = true;
  }

  /**
   * Sends a 304 and returns `true` if the client has this response already. Throws a 412 if the
   * request's If-Unmodified-Since fails.
   */
  answerIfNotModified(): boolean {
    const { exchange, headers } = this;
    if (this.status >= 300 || !exchange.isSafeMethod) return false;

    const requestHeaders = exchange.requestHeaders;
    const lastModified = this.entityParts?.lastModified;
    checkUnmodifiedSince(requestHeaders, lastModified);

    const tag = headers.etag as string | undefined;
    if (!isNotModified(requestHeaders, tag, lastModified)) return false;

    endResponse(exchange, 304, headers);
    return true;
  }
}

/** The ETag of a version in one format, and in the language that the handler used. */
export function entityTagOf(
  { exchange, headers }: ResponseDraft,
  version: string | number,
  mediaType: MediaType,
): string {
  const language = headers['content-language'] ?? exchange.usedLanguage;
  return formatVersionTag(version, formatMediaType(mediaType), language?.toString());
}

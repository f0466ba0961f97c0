import { formatMediaType, type Limits, type MediaType, type OutputMessage } from '#core';
import type { EntityParts } from '../declarations/response-entity';
import { checkUnmodified, isNotModified } from '../http/conditions';
import { versionTag } from '../http/entity-tags';
import type { Headers } from '../http/headers';
import type { Exchange } from '../request/exchange';
import { endResponse } from './end-response';

/** All of a response but its body. */
export interface Head {
  readonly exchange: Exchange;
  readonly status: number;
  readonly headers: Headers;
  readonly limits: Limits | undefined;
  /** Present where the handler returned a `ResponseEntity`. */
  readonly parts: EntityParts | undefined;
}

/** A response whose media type is chosen. */
export class Output implements Head, OutputMessage {
  readonly exchange: Exchange;
  readonly status: number;
  readonly headers: Headers;
  readonly parts: EntityParts | undefined;
  readonly limits: Limits | undefined;
  readonly mediaType: string;
  readonly parameters: Record<string, string>;
  /** Its head is sent before its first item is there. */
  isLive = false;

  constructor(head: Head, mediaType: MediaType) {
    this.exchange = head.exchange;
    this.status = head.status;
    this.headers = head.headers;
    this.parts = head.parts;
    this.limits = head.limits;
    this.mediaType = mediaType.essence;
    this.parameters = { ...mediaType.parameters };
    if (head.parts?.version !== undefined)
      head.headers.etag = tagOf(head, head.parts.version, mediaType);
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

  /** Keeps caches, nginx and compression middleware from holding any of it back. */
  goLive(): void {
    const { headers, exchange } = this;
    const caching =
      headers['cache-control'] ?? exchange.response.getHeader('cache-control') ?? 'no-cache';
    headers['cache-control'] = `${String(caching)}, no-transform`;
    headers['x-accel-buffering'] = 'no';
    this.isLive = true;
  }

  /** Answers 304 or throws a 412 where the request's conditions call for it. Tells whether it has answered. */
  answerConditions(): boolean {
    const { exchange, headers } = this;
    if (this.status >= 300 || !exchange.isSafe) return false;
    const lastModified = this.parts?.lastModified;
    checkUnmodified(exchange.request.headers, lastModified);
    const unchanged = isNotModified(
      exchange.request.headers,
      headers.etag as string | undefined,
      lastModified,
    );
    if (unchanged) endResponse(exchange, 304, headers);
    return unchanged;
  }
}

/** A version's tag for one format, and for the language that the handler used. */
export function tagOf(
  { exchange, headers }: Head,
  version: string | number,
  mediaType: MediaType,
): string {
  const language = headers['content-language'] ?? exchange.usedLanguage;
  return versionTag(version, formatMediaType(mediaType), language?.toString());
}

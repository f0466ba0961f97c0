import type { Request, Response } from 'express';
import { argument, type Argument } from './argument';

/** What a handler may need of the request beyond its typed arguments. */
export interface RequestContext {
  readonly request: Request;
  /** Headers set here are sent. A handler that starts this response itself is left to finish it. */
  readonly response: Response;
  /** Aborted when the client goes away before the response is complete. */
  readonly signal: AbortSignal;
  /** The media type chosen for the response. Undefined where it has no declared type. */
  readonly mediaType: string | undefined;
  /** The language chosen by Accept-Language. Reading it adds that header to `Vary`. */
  readonly language: string | undefined;
  /** The origin and mount path as the client sees them, for building links. */
  readonly baseUrl: string;
  /**
   * Throws a 412 unless `If-Match`, `If-None-Match` and `If-Unmodified-Since` allow a change. Call it before changing anything.
   *
   * @param version What the resource gives to `ResponseEntity.eTag`, or `undefined` if it has none or doesn't exist.
   * @param lastModified What it gives to `ResponseEntity.lastModified`.
   */
  checkPreconditions(version: string | number | undefined, lastModified?: Date): void;
}

/** The `RequestContext` as an argument. */
export function RequestContext(): Argument<RequestContext> {
  return argument('RequestContext', { source: 'context', type: Object, options: {} });
}

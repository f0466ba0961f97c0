import type { Request, Response } from 'express';
import { createArgument, type Argument } from './argument';

/**
 * What a handler may need of the request, besides its typed arguments.
 *
 * @see `docs/controllers.md`
 */
export interface RequestContext {
  /** Express's request. */
  readonly request: Request;
  /**
   * Express's response. Headers that are set on it are sent. A handler that starts to write to it
   * must also end it.
   */
  readonly response: Response;
  /** Aborted when the client goes away before the response is complete. */
  readonly signal: AbortSignal;
  /** The media type negotiated for the response. Undefined if its body has no declared type. */
  readonly mediaType: string | undefined;
  /** The language chosen by Accept-Language. Reading it adds that header to `Vary`. */
  readonly language: string | undefined;
  /** The origin and mount path as the client sees them, for building links. */
  readonly baseUrl: string;
  /**
   * Throws a 412 unless `If-Match`, `If-None-Match` and `If-Unmodified-Since` allow a change. Call
   * it before changing anything.
   *
   * @param version What you pass to `ResponseEntity.eTag` for this resource, or `undefined` if the
   *   resource has no version or doesn't exist.
   * @param lastModified What you pass to `ResponseEntity.lastModified` for this resource.
   * @example context.checkPreconditions(stored?.version);
   * @see `docs/responses.md`
   */
  checkPreconditions(version: string | number | undefined, lastModified?: Date): void;
}

/**
 * Binds the `RequestContext` to an argument.
 *
 * @example
 * @GetMapping('/report')
 * @RequestContext()
 * report({ signal }: RequestContext): Promise<Report> { return buildReport(signal); }
 * @see `docs/controllers.md`
 */
export function RequestContext(): Argument<RequestContext> {
  return createArgument('RequestContext', { source: 'context', type: Object, options: {} });
}

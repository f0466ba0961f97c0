import type { IncomingHttpHeaders } from 'node:http';
import { append as appendVary } from 'vary';
import { chooseLanguage, type AcceptPreference, type OutputRequest, type Writer } from '#core';
import { encodeUrl } from '../headers/encode-url';
import type { NegotiationOptions } from '../options';
import { ANY_TYPE } from './find-async-values';
import type { RequestBodySource, ResponseSink } from './host';
import { ResultResources } from './result-resources';

/**
 * One request and its response, with the state that the steps of serving it share. Each host, such
 * as Express, has a subclass. Most members are computed on first use, since few requests need them.
 */
export abstract class Exchange implements OutputRequest {
  /** The response's writer. Where its type is declared, it is chosen before the handler runs. */
  writer: Writer | undefined = undefined;
  /** The request headers that the response depends on, as a value for `Vary`. */
  vary = '';
  /** The response's language. Undefined until something has read `language`. */
  usedLanguage: string | undefined = undefined;

  private cachedBody: RequestBodySource | undefined = undefined;
  private cachedResources: ResultResources | undefined = undefined;
  private abortController: AbortController | undefined = undefined;
  private cachedQuery: URLSearchParams | undefined = undefined;

  constructor(private readonly negotiation: NegotiationOptions = {}) {}

  /** The host's own object. */
  abstract readonly request: object;
  abstract readonly response: ResponseSink;
  abstract get method(): string;
  abstract get requestHeaders(): IncomingHttpHeaders;
  /** The path and query that were asked for. */
  abstract get target(): string;
  /** What the `target` is relative to for the client: an origin, and any path of a proxy. */
  protected abstract get publicRoot(): string;
  abstract get isDisconnected(): boolean;

  /** Calls `listener` once, when the response is complete or can't be completed. */
  abstract onEnd(listener: () => void): void;
  /** Ends a response so that its body never looks complete. */
  abstract breakConnection(cause?: unknown): void;
  protected abstract openBody(): RequestBodySource;

  /** Whether the method only reads (RFC 9110 §9.2.1). */
  get isSafeMethod(): boolean {
    return this.method === 'GET' || this.method === 'HEAD';
  }

  get body(): RequestBodySource {
    this.cachedBody ??= this.openBody();
    return this.cachedBody;
  }

  /** What the host has made of a body that it has read already: bytes, text or data. */
  get parsedBody(): unknown {
    return undefined;
  }

  /** The promises, streams and generators in what the handler has returned or thrown. */
  get resources(): ResultResources {
    this.cachedResources ??= new ResultResources(this.request);
    return this.cachedResources;
  }

  get query(): URLSearchParams {
    this.cachedQuery ??= new URLSearchParams(this.queryString);
    return this.cachedQuery;
  }

  get baseUrl(): string {
    return this.publicRoot;
  }

  get url(): string {
    return this.publicRoot + encodeUrl(this.target);
  }

  /** The `target` without its query. */
  get targetPath(): string {
    return this.target.split('?', 1)[0] ?? '';
  }

  get acceptPreference(): AcceptPreference {
    const format = this.requestedFormat;
    return { accept: this.requestHeaders.accept ?? '', format };
  }

  get mediaType(): string | undefined {
    return this.writer?.mediaType.essence;
  }

  get language(): string | undefined {
    this.varyOn('Accept-Language');
    const acceptLanguage = this.requestHeaders['accept-language'];
    this.usedLanguage = chooseLanguage(acceptLanguage, this.negotiation.languages);
    return this.usedLanguage;
  }

  get signal(): AbortSignal {
    if (this.abortController) return this.abortController.signal;

    const controller = new AbortController();
    this.abortController = controller;
    this.onEnd(() => {
      if (!this.response.writableFinished) controller.abort();
    });
    return controller.signal;
  }

  /**
   * Set where the connection is to be closed, though the client is still sending its body. It sends
   * a whole response at once, but ends it only after that.
   */
  get endAfterUpload(): ((content: string | Uint8Array | undefined) => void) | undefined {
    return undefined;
  }

  /** Whether the handler that returned `result` has begun to answer by itself, with no bytes yet. */
  isPipedInto(_result: unknown): boolean {
    return false;
  }

  /** Work that was aborted because the client left has not failed. */
  isAbortedByClient(error: unknown): boolean {
    try {
      return this.isDisconnected && (error as Error).name === 'AbortError';
    } catch {
      // Anything can be thrown, even null or an object whose getters throw.
      return false;
    }
  }

  /** Tells the handler to stop by aborting `signal`, though the client is still connected. */
  signalAbort(): void {
    this.abortController ??= new AbortController();
    this.abortController.abort();
  }

  /**
   * Gives up the response that was being prepared, so that an error response can take its place.
   * Closes the streams that it would have sent, including any that the error holds.
   */
  abandonResponse(error: unknown): void {
    this.resources.track(error, this.writer?.type ?? ANY_TYPE);
    this.resources.closeAll();
    this.cachedResources = undefined;
    this.writer = undefined;
  }

  /** Adds a request header's name to the response's `Vary`. */
  varyOn(header: string): void {
    this.vary = this.vary === '' ? header : appendVary(this.vary, header);
  }

  /** Stops reading the request's body, and discards what is left of it. */
  releaseBody(): void {
    this.cachedBody?.release();
  }

  protected get queryString(): string {
    return queryStringOf(this.target);
  }

  /** The format that the query asks for, as in `?format=csv`, where the app allows that. */
  private get requestedFormat(): string | undefined {
    const { formatParameter } = this.negotiation;
    if (formatParameter === undefined || this.queryString === '') return undefined;

    const format = this.query.get(formatParameter);
    return format ? format.toLowerCase() : undefined;
  }
}

export function queryStringOf(target: string): string {
  const questionMark = target.indexOf('?');
  return questionMark < 0 ? '' : target.slice(questionMark + 1);
}

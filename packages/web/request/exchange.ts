import type { Request, Response } from 'express';
import { append as appendVary } from 'vary';
import { splitUrlEncoded } from '#converters';
import { chooseLanguage, type OutputRequest, type AcceptPreference, type Writer } from '#core';
import type { RequestContext } from '../declarations/request-context';
import { checkPreconditions } from '../http/conditions';
import { IncomingBody } from '../http/incoming-body';
import { encodeUrl, publicRootOf } from '../http/public-url';
import { onResponseEnd } from '../http/on-response-end';
import type { NegotiationOptions } from '../options';
import { ANY_TYPE } from './find-async-values';
import { ResultResources } from './result-resources';

const SCHEME_AND_HOST = /^[a-z][\w+.-]*:\/\/[^/?]*/i;

/**
 * One request and its response, with the state that the steps of `dispatch` share. Handlers see it
 * as their `RequestContext`. Most members are computed on first use, since few requests need them.
 */
export class Exchange implements RequestContext, OutputRequest {
  /** The request's `params` as the router found them, even if middleware replaces them later. */
  readonly pathVariables: Readonly<Record<string, string | string[] | undefined>>;
  /** The response's writer. Where its type is declared, it is chosen before the handler runs. */
  writer: Writer | undefined = undefined;
  /** The request headers that the response depends on, as a value for `Vary`. */
  vary = '';
  /** The response's language. Undefined until something has read `language`. */
  usedLanguage: string | undefined = undefined;

  private cachedBody: IncomingBody | undefined = undefined;
  private cachedResources: ResultResources | undefined = undefined;
  private abortController: AbortController | undefined = undefined;
  private cachedEncodedQuery: Map<string, string[]> | undefined = undefined;
  private cachedQuery: URLSearchParams | undefined = undefined;
  private cachedBaseUrl: string | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly response: Response,
    private readonly negotiation: NegotiationOptions = {},
  ) {
    this.pathVariables = request.params;
  }

  get method(): string {
    return this.request.method;
  }

  /** Whether the method only reads (RFC 9110 §9.2.1). */
  get isSafeMethod(): boolean {
    return this.method === 'GET' || this.method === 'HEAD';
  }

  get body(): IncomingBody {
    this.cachedBody ??= new IncomingBody(this.request);
    return this.cachedBody;
  }

  /** The promises, streams and generators in what the handler has returned or thrown. */
  get resources(): ResultResources {
    this.cachedResources ??= new ResultResources(this.request);
    return this.cachedResources;
  }

  /** The query's values by name, still percent-encoded. */
  get encodedQuery(): Map<string, string[]> {
    this.cachedEncodedQuery ??= splitUrlEncoded(this.queryString);
    return this.cachedEncodedQuery;
  }

  get query(): URLSearchParams {
    this.cachedQuery ??= new URLSearchParams(this.queryString);
    return this.cachedQuery;
  }

  get baseUrl(): string {
    this.cachedBaseUrl ??= publicRootOf(this.request) + encodeUrl(this.request.baseUrl);
    return this.cachedBaseUrl;
  }

  get url(): string {
    return publicRootOf(this.request) + encodeUrl(this.target);
  }

  /** The path and query that were asked for, also where the request line had a whole URL. */
  get target(): string {
    return this.request.originalUrl.replace(SCHEME_AND_HOST, '');
  }

  /** The `target` without its query. */
  get targetPath(): string {
    return this.target.split('?', 1)[0] ?? '';
  }

  get acceptPreference(): AcceptPreference {
    const format = this.requestedFormat;
    return { accept: this.request.headers.accept ?? '', format };
  }

  get mediaType(): string | undefined {
    return this.writer?.mediaType.essence;
  }

  get language(): string | undefined {
    this.varyOn('Accept-Language');
    const acceptLanguage = this.request.headers['accept-language'];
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

  get isDisconnected(): boolean {
    return this.response.destroyed || this.request.socket.destroyed;
  }

  /** A getter rather than a method, so that a handler can destructure its context. */
  get checkPreconditions(): RequestContext['checkPreconditions'] {
    return (version, lastModified) => {
      checkPreconditions(this.request.headers, this.isSafeMethod, version, lastModified);
    };
  }

  /** Tells the handler to stop by aborting `signal`, though the client is still connected. */
  signalAbort(): void {
    this.abortController ??= new AbortController();
    this.abortController.abort();
  }

  /** Calls `listener` once, when the response is complete or can't be completed. */
  onEnd(listener: () => void): void {
    onResponseEnd(this.request, this.response, listener);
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

  /** The format that the query asks for, as in `?format=csv`, where the app allows that. */
  private get requestedFormat(): string | undefined {
    const { formatParameter } = this.negotiation;
    if (formatParameter === undefined || this.queryString === '') return undefined;

    const format = this.query.get(formatParameter);
    return format ? format.toLowerCase() : undefined;
  }

  private get queryString(): string {
    const { url } = this.request;
    const questionMark = url.indexOf('?');
    return questionMark < 0 ? '' : url.slice(questionMark + 1);
  }
}

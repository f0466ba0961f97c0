import type { Request, Response } from 'express';
import { splitUrlEncoded } from '#converters';
import { chooseLanguage, type OutputRequest, type AcceptPreference, type Writer } from '#core';
import type { RequestContext } from '../declarations/request-context';
import { checkPreconditions } from '../http/conditions';
import { mergeVary } from '../http/headers';
import { IncomingBody } from '../http/incoming-body';
import { encodeUrl, publicRootOf } from '../http/public-url';
import { onResponseEnd } from '../http/on-response-end';
import type { NegotiationOptions } from '../options';
import { ANY } from './find-pending';
import { ResultResources } from './result-resources';

/** One request on its way. Most of it is worked out only when asked for, since most requests never ask. */
export class Exchange implements RequestContext, OutputRequest {
  /** As the router found them, whatever middleware does to the request later. */
  readonly pathVariables: Readonly<Record<string, string | string[] | undefined>>;
  /** Chosen before the handler runs, where the response's type is declared. */
  writer: Writer | undefined = undefined;
  /** The request headers that the response depends on. */
  vary = '';
  /** The language, once the handler has asked for it. */
  usedLanguage: string | undefined = undefined;

  private incoming: IncomingBody | undefined = undefined;
  private handedOver: ResultResources | undefined = undefined;
  private aborter: AbortController | undefined = undefined;
  private splitQuery: Map<string, string[]> | undefined = undefined;
  private searchParams: URLSearchParams | undefined = undefined;
  private base: string | undefined = undefined;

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

  get isSafe(): boolean {
    return this.method === 'GET' || this.method === 'HEAD';
  }

  get body(): IncomingBody {
    return (this.incoming ??= new IncomingBody(this.request));
  }

  get resources(): ResultResources {
    return (this.handedOver ??= new ResultResources(this.request));
  }

  get encodedQuery(): Map<string, string[]> {
    return (this.splitQuery ??= splitUrlEncoded(this.search));
  }

  get query(): URLSearchParams {
    return (this.searchParams ??= new URLSearchParams(this.search));
  }

  get baseUrl(): string {
    return (this.base ??= publicRootOf(this.request) + encodeUrl(this.request.baseUrl));
  }

  get url(): string {
    return publicRootOf(this.request) + encodeUrl(this.target);
  }

  /** The path and query that were asked for, also where the request line had a whole URL. */
  get target(): string {
    return this.request.originalUrl.replace(/^[a-z][\w+.-]*:\/\/[^/?]*/i, '');
  }

  get acceptPreference(): AcceptPreference {
    const { formatParameter } = this.negotiation;
    const asked =
      formatParameter !== undefined && this.search !== ''
        ? this.query.get(formatParameter)
        : undefined;
    return {
      accept: this.request.headers.accept ?? '',
      format: asked ? asked.toLowerCase() : undefined,
    };
  }

  get mediaType(): string | undefined {
    return this.writer?.mediaType.essence;
  }

  get language(): string | undefined {
    this.varyOn('Accept-Language');
    return (this.usedLanguage = chooseLanguage(
      this.request.headers['accept-language'],
      this.negotiation.languages,
    ));
  }

  get signal(): AbortSignal {
    if (!this.aborter) {
      const aborter = (this.aborter = new AbortController());
      this.onEnd(() => {
        if (!this.response.writableFinished) aborter.abort();
      });
    }
    return this.aborter.signal;
  }

  /** Aborts the signal, though the client is still there. */
  abort(): void {
    (this.aborter ??= new AbortController()).abort();
  }

  get clientLeft(): boolean {
    return this.response.destroyed || this.request.socket.destroyed;
  }

  /** A property, so that a handler can destructure the context. */
  get checkPreconditions(): RequestContext['checkPreconditions'] {
    return (version, lastModified) => {
      checkPreconditions(this.request.headers, this.isSafe, version, lastModified);
    };
  }

  /** Calls back once, when the response is complete or can't be completed. */
  onEnd(listener: () => void): void {
    onResponseEnd(this.request, this.response, listener);
  }

  /** Gives up the response that was being made, because of this error. */
  abandon(error: unknown): void {
    this.resources.take(error, this.writer?.type ?? ANY);
    this.resources.refuse();
    this.handedOver = this.writer = undefined;
  }

  varyOn(header: string): void {
    this.vary = this.vary === '' ? header : mergeVary(this.vary, header);
  }

  releaseBody(): void {
    this.incoming?.release();
  }

  private get search(): string {
    const { url } = this.request;
    const mark = url.indexOf('?');
    return mark < 0 ? '' : url.slice(mark + 1);
  }
}

import type { Request, Response } from 'express';
import { splitUrlEncoded } from '#converters';
import { checkPreconditions, encodeUrl, NodeExchange, queryStringOf } from '#http';
import type { NegotiationOptions } from '#http';
import type { RequestContext } from '../declarations/request-context';
import { publicRootOf } from './public-url';

const SCHEME_AND_HOST = /^[a-z][\w+.-]*:\/\/[^/?]*/i;

/** The exchange of a controller's route. Handlers see it as their `RequestContext`. */
export class ExpressExchange extends NodeExchange<Request, Response> implements RequestContext {
  /** The request's `params` as the router found them, even if middleware replaces them later. */
  readonly pathVariables: Readonly<Record<string, string | string[] | undefined>>;

  private cachedEncodedQuery: Map<string, string[]> | undefined = undefined;
  private cachedBaseUrl: string | undefined = undefined;

  constructor(request: Request, response: Response, negotiation?: NegotiationOptions) {
    super(request, response, negotiation);
    this.pathVariables = request.params;
  }

  /** The query's values by name, still percent-encoded. */
  get encodedQuery(): Map<string, string[]> {
    this.cachedEncodedQuery ??= splitUrlEncoded(this.queryString);
    return this.cachedEncodedQuery;
  }

  override get baseUrl(): string {
    this.cachedBaseUrl ??= this.publicRoot + encodeUrl(this.request.baseUrl);
    return this.cachedBaseUrl;
  }

  override get parsedBody(): unknown {
    return this.request.body as unknown;
  }

  /** The request line may have had a whole URL. */
  get target(): string {
    return this.request.originalUrl.replace(SCHEME_AND_HOST, '');
  }

  /** A getter rather than a method, so that a handler can destructure its context. */
  get checkPreconditions(): RequestContext['checkPreconditions'] {
    return (version, lastModified) => {
      checkPreconditions(this.request.headers, this.isSafeMethod, version, lastModified);
    };
  }

  protected get publicRoot(): string {
    return publicRootOf(this.request);
  }

  /** Middleware may have rewritten the URL. */
  protected override get queryString(): string {
    return queryStringOf(this.request.url);
  }
}

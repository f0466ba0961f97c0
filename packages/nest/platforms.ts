// Nest's two platforms, by as much of their types as is needed, since an app has only one of them.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { contentLengthOf, HandingExchange, HostedBody, NodeExchange, onResponseEnd } from '#http';
import { requireOrigin, toOrigin, type Exchange, type HttpOptions } from '#http';
import type { NegotiationOptions, ResponseReceiver } from '#http';
import type { Common } from './peers';

/** What both add to a request. Middleware on Fastify gets Node's own, which has none of it. */
interface PlatformRequest {
  readonly headers: IncomingHttpHeaders;
  readonly url?: string | undefined;
  readonly originalUrl?: string;
  /** These two follow the platform's setting for a trusted proxy. */
  readonly protocol?: string;
  readonly host?: string;
  readonly body?: unknown;
  /** Kept under Nest's option `rawBody`. It has every digit and every line. */
  readonly rawBody?: Uint8Array;
}

interface FastifyRequest extends PlatformRequest {
  readonly method: string;
  readonly raw: IncomingMessage;
}

interface FastifyReply {
  readonly raw: ServerResponse;
  readonly statusCode: number;
  code(status: number): this;
  header(name: string, value: string | string[]): this;
  getHeader(name: string): string | number | string[] | undefined;
  removeHeader(name: string): this;
  send(content?: unknown): unknown;
}

export function exchangeOf(host: Common.ArgumentsHost, { negotiation }: HttpOptions): Exchange {
  const http = host.switchToHttp();
  const response = http.getResponse<ServerResponse | FastifyReply>();
  return 'raw' in response
    ? new FastifyExchange(http.getRequest(), response, negotiation)
    : new ExpressExchange(http.getRequest(), response, negotiation);
}

/** Nest answers every route with `send()`, also where the answer has been sent. That would fail. */
export function ignoreEmptyReply(host: Common.ArgumentsHost): void {
  const response = host.switchToHttp().getResponse<Pick<FastifyReply, 'send'>>();
  const send = response.send.bind(response);
  response.send = (content): unknown => (content === undefined ? response : send(content));
}

class ExpressExchange extends NodeExchange<IncomingMessage & PlatformRequest, ServerResponse> {
  get target(): string {
    return targetOf(this.request);
  }

  override get parsedBody(): unknown {
    return parsedBodyOf(this.request);
  }

  protected get publicRoot(): string {
    return originOf(this.request);
  }
}

/** The response goes through Fastify's reply, so that its hooks run, as for cookies. */
class FastifyExchange extends HandingExchange {
  constructor(
    readonly request: FastifyRequest,
    reply: FastifyReply,
    negotiation: NegotiationOptions | undefined,
  ) {
    super(receiverFor(reply), negotiation);
    onResponseEnd(request.raw, reply.raw, () => this.response.destroy());
  }

  get method(): string {
    return this.request.method;
  }

  get requestHeaders(): IncomingHttpHeaders {
    return this.request.headers;
  }

  get target(): string {
    return targetOf(this.request);
  }

  override get parsedBody(): unknown {
    return parsedBodyOf(this.request);
  }

  protected get publicRoot(): string {
    return originOf(this.request);
  }

  protected openHostedBody(): HostedBody {
    const { raw } = this.request;
    return new HostedBody(raw, raw.headers, contentLengthOf(raw));
  }
}

function receiverFor(reply: FastifyReply): ResponseReceiver {
  return {
    get statusCode(): number {
      return reply.statusCode;
    },
    getHeader: (name) => reply.getHeader(name),
    // By itself, `header` would add to the cookies, which the new value already includes.
    setHeader: (name, value) => reply.removeHeader(name).header(name, value),
    removeHeader: (name) => reply.removeHeader(name),
    receive(status: number, content: string | Uint8Array | Readable | undefined): void {
      reply.code(status).send(content);
    },
  };
}

function targetOf({ originalUrl, url }: PlatformRequest): string {
  return originalUrl ?? url ?? '/';
}

function parsedBodyOf({ rawBody, body }: PlatformRequest): unknown {
  return rawBody ?? body;
}

function originOf({ protocol = 'http', host, headers }: PlatformRequest): string {
  return requireOrigin(toOrigin(protocol, host ?? headers.host ?? ''));
}

// Nest's two platforms, by as much of their types as is needed, since an app has only one of them.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import {
  HandingExchange,
  isBodilessStatus,
  type HostedBody,
  NodeExchange,
  onResponseEnd,
} from '#http';
import { requireOrigin, toOrigin, type Exchange, type HttpOptions } from '#http';
import type { NegotiationOptions, ResponseReceiver } from '#http';
import { bodyOf } from './fastify-bodies';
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
  readonly sent: boolean;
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
    ? new ExchangeOnFastify(http.getRequest(), response, negotiation)
    : new ExchangeOnExpress(http.getRequest(), response, negotiation);
}

/** Nest ends every route with `send()`, which fails after an answer. This has that call do nothing. */
export function muteNestsOwnReply(host: Common.ArgumentsHost): void {
  const response = host.switchToHttp().getResponse<Pick<FastifyReply, 'send'>>();
  const send = response.send.bind(response);
  response.send = (content): unknown => (content === undefined ? response : send(content));
}

class ExchangeOnExpress extends NodeExchange<IncomingMessage & PlatformRequest, ServerResponse> {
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
class ExchangeOnFastify extends HandingExchange {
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
    return bodyOf(this.request.raw);
  }
}

function receiverFor(reply: FastifyReply): ResponseReceiver {
  return {
    get statusCode(): number {
      return reply.statusCode;
    },
    get hasAnswered(): boolean {
      return reply.sent || reply.raw.headersSent;
    },
    getHeader: (name) => reply.getHeader(name),
    // By itself, `header` would add to the cookies, which the new value already includes.
    setHeader: (name, value) => reply.removeHeader(name).header(name, value),
    removeHeader: (name) => reply.removeHeader(name),
    receive(status: number, content: string | Uint8Array | Readable | undefined): void {
      // By itself, Fastify holds a stream's headers back until its first chunk.
      if (content instanceof Readable) reply.raw.once('pipe', () => reply.raw.flushHeaders());

      // To no content it would give a length of 0, which is wrong for the HEAD of a stream.
      const hasUnknownLength = !isBodilessStatus(status) && !reply.getHeader('content-length');
      reply.code(status).send(content ?? (hasUnknownLength ? Readable.from([]) : undefined));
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

import { validateHeaderValue, type IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { HandingExchange, HostedBody, isBodilessStatus } from '#http';
import type { NegotiationOptions, ResponseReceiver } from '#http';

/** The exchange of a web `Request`. */
export class FetchExchange extends HandingExchange {
  readonly requestHeaders: IncomingHttpHeaders;

  /** @param respond Gets the response as soon as its headers are final. */
  constructor(
    readonly request: Request,
    negotiation: NegotiationOptions | undefined,
    respond: (response: Response) => void,
  ) {
    super(new ResponseBuilder(request.method, respond), negotiation);
    this.requestHeaders = Object.fromEntries(request.headers);

    const { signal } = request;
    const giveUp = (): void => {
      this.response.destroy();
      this.releaseBody();
    };
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp);
    this.onEnd(() => signal.removeEventListener('abort', giveUp));
  }

  get method(): string {
    return this.request.method;
  }

  get target(): string {
    const { pathname, search } = new URL(this.request.url);
    return pathname + search;
  }

  protected get publicRoot(): string {
    return new URL(this.request.url).origin;
  }

  protected openHostedBody(): HostedBody {
    const { request, requestHeaders } = this;
    if (request.bodyUsed) {
      throw new TypeError(
        "The request's body has been read already. Give the other reader a clone.",
      );
    }

    const { body } = request;
    const stream = body ? Readable.fromWeb(body) : Readable.from([]);

    const length = requestHeaders['content-length'];
    const declaredLength =
      length !== undefined && /^\d+$/.test(length) ? Number(length) : undefined;
    return new HostedBody(stream, requestHeaders, body ? declaredLength : 0);
  }
}

class ResponseBuilder implements ResponseReceiver {
  readonly statusCode = 200;
  private readonly headers = new Map<string, string | string[]>();

  constructor(
    private readonly method: string,
    private readonly respond: (response: Response) => void,
  ) {}

  getHeader(name: string): string | string[] | undefined {
    return this.headers.get(name.toLowerCase());
  }

  /** Throws for an invalid value now, while an error can still take the response's place. */
  setHeader(name: string, value: string | string[]): void {
    for (const each of [value].flat()) validateHeaderValue(name, each);
    this.headers.set(name.toLowerCase(), value);
  }

  removeHeader(name: string): void {
    this.headers.delete(name.toLowerCase());
  }

  receive(status: number, content: string | Uint8Array | Readable | undefined): void {
    const headers = new Headers();
    for (const [name, values] of this.headers) {
      for (const value of [values].flat()) headers.append(name, value);
    }

    const hasBody = this.method !== 'HEAD' && !isBodilessStatus(status);
    const body = content instanceof Readable ? toWebStream(content) : content;
    this.respond(new Response(hasBody ? body : null, { status, headers }));
  }
}

/** Unlike `Readable.toWeb`, this reads no further than the host has asked. */
function toWebStream(stream: Readable): ReadableStream<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array>;
  const source: ConstructorParameters<typeof ReadableStream<Uint8Array>>[0] = {
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: () => void stream.destroy(),
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

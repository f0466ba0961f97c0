// Fastify parses a body before Nest sees the request, and refuses a Content-Type that it has no
// parser for. Its parsers belong to the whole app, and are chosen by that header alone. So on
// conneg's routes the header names a parser of ours for a moment, which leaves the body unread.
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { contentLengthOf, decompressedStream, HostedBody } from '#http';
import type { Core } from './peers';

/** The metadata behind `@RouteConfig` of `@nestjs/platform-fastify`, which an Express app lacks. */
const ROUTE_CONFIG = '__fastify_route_config__';
const UNREAD = 'application/x-conneg-unread';
/** Nest parses these for every route, and guards may look at the result. */
const PARSED_BY_NEST = /^application\/(?:json|x-www-form-urlencoded)\s*(?:;|$)/i;

interface FastifyRequest {
  readonly raw: IncomingMessage;
  readonly routeOptions: { readonly config?: { readonly isReadByConneg?: boolean } };
}

/** The body after Fastify's `preParsing` hooks. One that decompresses it sets the length. */
type Payload = Readable & { readonly receivedEncodedLength?: number };
type Done = (error: Error | null, payload?: Payload) => void;

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string,
    parse: (request: FastifyRequest, payload: Payload, done: Done) => void,
  ): void;
  addHook(
    name: 'preParsing',
    hook: (
      request: FastifyRequest,
      reply: { raw: ServerResponse },
      payload: Payload,
      done: Done,
    ) => void,
  ): void;
}

const contentTypes = new WeakMap<IncomingMessage, string | undefined>();
const payloads = new WeakMap<IncomingMessage, Payload>();

/** Call this before Nest registers its routes. */
export function markAsReadByConneg(handler: object): void {
  const config = Reflect.getMetadata(ROUTE_CONFIG, handler) as object | undefined;
  Reflect.defineMetadata(ROUTE_CONFIG, { ...config, isReadByConneg: true }, handler);
}

/** Does nothing on Express. */
export function leaveBodiesUnread({ httpAdapter }: Core.HttpAdapterHost): void {
  // An application context, as for a script, has no adapter.
  if ((httpAdapter as typeof httpAdapter | null)?.getType() !== 'fastify') return;

  const fastify = httpAdapter.getInstance<Fastify>();
  if (fastify.hasContentTypeParser(UNREAD)) return;

  fastify.addHook('preParsing', ({ raw, routeOptions }, reply, payload, done) => {
    // Fastify calls no parser for these.
    const isBodiless = raw.method === 'GET' || raw.method === 'HEAD';
    if (!routeOptions.config?.isReadByConneg || isBodiless) return done(null);

    const contentType = raw.headers['content-type'];
    if (PARSED_BY_NEST.test(contentType ?? '')) return done(null, decoded(payload, raw, reply.raw));

    contentTypes.set(raw, contentType);
    raw.headers['content-type'] = UNREAD;
    done(null);
  });

  fastify.addContentTypeParser(UNREAD, ({ raw }, payload, done) => {
    if (!contentTypes.has(raw)) return done(unsupportedMediaType());

    raw.headers['content-type'] = contentTypes.get(raw);
    payloads.set(raw, payload);
    done(null);
  });
}

export function bodyOf(raw: IncomingMessage): HostedBody {
  const payload = payloads.get(raw) ?? raw;
  if (payload === raw) return new HostedBody(raw, raw.headers, contentLengthOf(raw));

  const isDecoded = (payload as Payload).receivedEncodedLength !== undefined;
  const headers: IncomingHttpHeaders = isDecoded ? {} : raw.headers;
  return new HostedBody(payload, headers, undefined);
}

/** Fastify's parsers can't decompress, and a guard must see the JSON that the handler will. */
function decoded(payload: Payload, request: IncomingMessage, response: ServerResponse): Payload {
  if (payload.receivedEncodedLength !== undefined) return payload;

  const stream = decompressedStream(payload, request.headers['content-encoding']);
  if (!stream) return payload;

  // At its limit, Fastify stops listening to the stream, but doesn't end it.
  stream.on('error', () => {});
  response.once('close', () => stream.destroy());

  // A later hook must not decompress it again.
  request.headers['content-encoding'] = 'identity';
  return Object.assign(stream, { receivedEncodedLength: contentLengthOf(request) });
}

/** For a client that names our parser by itself. */
function unsupportedMediaType(): Error {
  return Object.assign(new Error('Unsupported Media Type'), { statusCode: 415 });
}

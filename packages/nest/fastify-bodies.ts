// Fastify refuses a Content-Type that it has no parser for, before Nest sees the request. So it gets
// a parser for all others, which lets the bodies of conneg's routes pass unread.
import type { Core } from './peers';

/** The metadata behind `@RouteConfig` of `@nestjs/platform-fastify`, which an Express app lacks. */
const ROUTE_CONFIG = '__fastify_route_config__';
const ANY_OTHER_TYPE = '*';

interface FastifyRequest {
  readonly is404: boolean;
  readonly routeOptions: { readonly config?: { readonly isReadByConneg?: boolean } };
}

type Parser = (request: FastifyRequest, body: unknown, done: (error: Error | null) => void) => void;

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(type: string, parser: Parser): void;
}

/** Call this before Nest registers its routes. */
export function markAsReadByConneg(handler: object): void {
  const config = Reflect.getMetadata(ROUTE_CONFIG, handler) as object | undefined;
  Reflect.defineMetadata(ROUTE_CONFIG, { ...config, isReadByConneg: true }, handler);
}

/** Does nothing on Express, or where the app has such a parser of its own. */
export function letBodiesPass({ httpAdapter }: Core.HttpAdapterHost): void {
  // An application context, as for a script, has no adapter.
  if ((httpAdapter as typeof httpAdapter | null)?.getType() !== 'fastify') return;

  const fastify = httpAdapter.getInstance<Fastify>();
  if (fastify.hasContentTypeParser(ANY_OTHER_TYPE)) return;

  fastify.addContentTypeParser(ANY_OTHER_TYPE, (request, _body, done) => {
    const mayPass = request.is404 || request.routeOptions.config?.isReadByConneg;
    done(mayPass ? null : unsupportedMediaType());
  });
}

/** What Fastify answers with no such parser. */
function unsupportedMediaType(): Error {
  const details = { name: 'FastifyError', code: 'FST_ERR_CTP_INVALID_MEDIA_TYPE', statusCode: 415 };
  return Object.assign(new Error('Unsupported Media Type'), details);
}

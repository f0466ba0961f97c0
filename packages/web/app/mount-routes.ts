import type { NextFunction, Request, Response, Router } from 'express';
import { preflightMethod } from '../cors/apply-cors';
import { dispatch } from '../dispatch';
import { Exchange } from '../request/exchange';
import { matchUndecodable, matchUnrouted, resourcesOf, type Match } from '../routes/match';
import type { Service } from '../routes/prepare-routes';

type Start = (request: Request, response: Response, match: Match, pass: NextFunction) => void;

/** For `createApp`, which answers every request. */
export function mountAsApp(router: Router, service: Service): void {
  const start = starterFor(service);
  /** The requests that middleware sent on with `next('route')`. The app's middleware has run for them. */
  const declined = new WeakSet<Request>();
  const notFound = (request: Request, response: Response): void => {
    start(request, response, { scope: { ...service.unrouted, middleware: [] } }, () => undefined);
  };
  mountRoutes(router, service, (request, response, match, next) => {
    start(request, response, match, (how: unknown) => {
      declined.add(request);
      if (match.route && how === 'route') next();
      else notFound(request, response);
    });
  });
  router.use((request, response) => {
    if (declined.has(request)) notFound(request, response);
    else start(request, response, matchUnrouted(service, request), () => notFound(request, response));
  });
}

/** For `createRouter`, which leaves to its host what it has no route for. It answers OPTIONS for its own paths. */
export function mountAsRouter(router: Router, service: Service): void {
  const start = starterFor(service);
  mountRoutes(router, service, start);
  router.use((request, response, next) => {
    const match = request.method === 'OPTIONS' ? matchUnrouted(service, request) : undefined;
    if (match?.allowed?.includes(preflightMethod(request) ?? 'OPTIONS')) start(request, response, match, next);
    else next();
  });
}

/** Lets Express's router find the path, so that a user's guards and our handlers agree on what a path is. */
function mountRoutes(router: Router, service: Service, start: Start): void {
  for (const resource of resourcesOf(service)) {
    router.all(resource.path.pattern, (request, response, next) => {
      const match = resource.match(request);
      if (match) start(request, response, match, next);
      else next();
    });
  }
  router.use((error: unknown, request: Request, response: Response, next: NextFunction) => {
    start(request, response, matchUndecodable(service, error), next);
  });
}

function starterFor({ options }: Service): Start {
  const negotiation = options.negotiation ?? {};
  return (request, response, match, pass) => {
    dispatch(new Exchange(request, response, negotiation), match, options, pass);
  };
}

import {
  parametersMatch,
  covers,
  HttpError,
  ReaderSelector,
  requireMediaType,
  WriterSelector,
  type Offer,
} from '#core';
import { groupBy } from '#internal';
import type { Exchange } from '../request/exchange';
import type { RouteMatch, Route } from './route';

/** The routes that share a method and a path, each group in the order of its declaration. */
export function variantsOf(routes: readonly Route[]): [Route, ...Route[]][] {
  return [
    ...groupBy(routes, ({ described, path }) => `${described.method} ${path.shape}`).values(),
  ];
}

/** Throws for two routes that no request could tell apart. */
export function checkVariants(routes: readonly Route[]): void {
  for (const group of variantsOf(routes)) {
    for (const [index, route] of group.entries()) {
      const other = group
        .slice(0, index)
        .find(
          (each) =>
            overlap(each.consumes, route.consumes) && overlap(each.produces, route.produces),
        );
      if (!other) continue;
      const { method, path } = route.described;
      throw new Error(
        `${route.name}: ${method} ${path} is already handled by ${other.name}. To keep both, give them a consumes or a produces that don't overlap.`,
      );
    }
  }
}

/** A route that names no media type takes any. */
function overlap(some: readonly string[] = ['*/*'], others: readonly string[] = ['*/*']): boolean {
  return some
    .map(requireMediaType)
    .some((one) =>
      others
        .map(requireMediaType)
        .some(
          (other) =>
            (covers(one.essence, other.essence) || covers(other.essence, one.essence)) &&
            parametersMatch(one, other),
        ),
    );
}

interface RouteOffer extends Offer {
  readonly route: Route;
}

/** Chooses among routes that share a method and a path: by Content-Type, and then as a format is negotiated. */
export class VariantChoice {
  /** By the indexes of the routes that can read a request. */
  private readonly choices = new Map<string, WriterSelector<RouteOffer>>();

  constructor(
    private readonly routes: readonly [Route, ...Route[]],
    private readonly strictBrowsers: boolean,
  ) {}

  /** A refusal passes the first route's CORS rules and middleware, as that route's own would. */
  choose(exchange: Exchange): RouteMatch {
    try {
      const route = this.byAccept(exchange, this.byContentType(exchange));
      return { pipeline: route, route };
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      return { pipeline: this.routes[0], failure: error };
    }
  }

  private byContentType({ request, body }: Exchange): readonly Route[] {
    const header = request.headers['content-type'];
    const hasBody = body.contentLength !== 0;
    const able = this.routes.filter(
      ({ arguments: { body: binder } }) =>
        !binder || (hasBody ? binder.reads(header ?? '') : !binder.described.required),
    );
    if (able.length > 0 || !hasBody) return able.length > 0 ? able : this.routes;
    const readable = this.routes.flatMap(
      ({ consumes, described }) =>
        consumes ?? described.body?.formats.map(({ mediaType }) => mediaType) ?? [],
    );
    throw ReaderSelector.unsupported(header, [
      ...new Set(readable.filter((name) => !name.includes('*+'))),
    ]);
  }

  private byAccept(exchange: Exchange, routes: readonly Route[]): Route {
    if (routes.length === 1) return routes[0] as Route;
    exchange.varyOn('Accept');
    const key = routes.map((route) => this.routes.indexOf(route)).join();
    const choice =
      this.choices.get(key) ?? new WriterSelector(routes.flatMap(offersOf), this.strictBrowsers);
    this.choices.set(key, choice);
    const offered = choice.offeredTo(exchange);
    // A route with no body to send is never refused.
    const bodiless = routes.find(({ response }) => !response.sendsBody);
    return (
      offered.find(exchange.acceptPreference)?.route ??
      bodiless ??
      offered.choose(exchange.acceptPreference).route
    );
  }
}

function offersOf(route: Route): RouteOffer[] {
  return route.response.offers.map(({ mediaType, converter }) => ({ mediaType, converter, route }));
}

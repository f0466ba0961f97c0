import {
  covers,
  HttpError,
  parametersMatch,
  ReaderSelector,
  requireMediaType,
  WriterSelector,
  type MediaType,
  type Offer,
} from '#core';
import { groupBy } from '#internal';
import type { ExpressExchange } from '../request/express-exchange';
import type { Route, RouteMatch } from './route';

/**
 * Routes that share an HTTP method and a path, in the order of their declaration. They differ in
 * `consumes` or `produces`, as two versions of an API may.
 */
export type Variants = readonly [Route, ...Route[]];

/** A media type that one of the variants can write. */
interface RouteOffer extends Offer {
  readonly route: Route;
}

export function groupVariants(routes: readonly Route[]): Variants[] {
  const groups = groupBy(routes, (route) => `${route.description.method} ${route.path.shape}`);
  return [...groups.values()];
}

/** Throws for two routes that would both fit the same request. */
export function checkVariants(routes: readonly Route[]): void {
  for (const variants of groupVariants(routes)) {
    for (const [index, route] of variants.entries()) {
      const conflict = variants.slice(0, index).find((earlier) => areAmbiguous(earlier, route));
      if (!conflict) continue;

      const { method, path } = route.description;
      throw new Error(
        `${route.name}: ${method} ${path} is already handled by ${conflict.name}. ` +
          "To keep both, give them a consumes or a produces that don't overlap.",
      );
    }
  }
}

function areAmbiguous(a: Route, b: Route): boolean {
  if (areBodyAndUpload(a, b) || areBodyAndUpload(b, a)) return false;
  return listsOverlap(a.consumes, b.consumes) && listsOverlap(a.produces, b.produces);
}

/** A file may come as the body or as a part. Its Content-Type tells which, with no `consumes`. */
function areBodyAndUpload(first: Route, second: Route): boolean {
  const takesParts = second.description.body?.parts.length;
  const binder = first.arguments.body;
  return Boolean(takesParts) && binder !== undefined && !binder.canRead('multipart/form-data');
}

/** A route that names no media types takes any. */
function listsOverlap(
  left: readonly string[] = ['*/*'],
  right: readonly string[] = ['*/*'],
): boolean {
  return left
    .map(requireMediaType)
    .some((a) => right.map(requireMediaType).some((b) => mediaTypesOverlap(a, b)));
}

function mediaTypesOverlap(a: MediaType, b: MediaType): boolean {
  const oneCoversOther = covers(a.essence, b.essence) || covers(b.essence, a.essence);
  return oneCoversOther && parametersMatch(a, b);
}

/** Selects among variants: first by the request's Content-Type, and then by what it accepts. */
export class VariantSelector {
  /** A selector for each set of candidates that has occurred, by their indexes: `0,2`. */
  private readonly writerSelectors = new Map<string, WriterSelector<RouteOffer>>();

  constructor(
    private readonly variants: Variants,
    private readonly strictBrowsers: boolean,
  ) {}

  select(exchange: ExpressExchange): RouteMatch {
    try {
      const candidates = this.filterByContentType(exchange);
      const route = this.selectByAccept(exchange, candidates);
      return { pipeline: route, route };
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      // The 415 or 406 comes after the first variant's CORS rules and middleware, as it would if
      // that were the only route.
      return { pipeline: this.variants[0], failure: error };
    }
  }

  /** The variants that can take the request's body, or the lack of one. Throws a 415. */
  private filterByContentType({ request, body }: ExpressExchange): readonly Route[] {
    const contentType = request.headers['content-type'];
    const hasBody = body.contentLength !== 0;

    const candidates = this.variants.filter((route) => {
      const binder = route.arguments.body;
      if (!binder) return true;
      return hasBody ? binder.canRead(contentType ?? '') : !binder.description.required;
    });
    if (candidates.length > 0) return candidates;

    // Every variant needs a body, so the one that is selected will refuse the request with a 400.
    if (!hasBody) return this.variants;
    throw ReaderSelector.unsupported(contentType, readableMediaTypesOf(this.variants));
  }

  /** Throws a 406. */
  private selectByAccept(exchange: ExpressExchange, candidates: readonly Route[]): Route {
    if (candidates.length === 1) return candidates[0] as Route;

    exchange.varyOn('Accept');
    const selector = this.writerSelectorFor(candidates).offeredTo(exchange);
    const acceptedOffer = selector.find(exchange.acceptPreference);
    if (acceptedOffer) return acceptedOffer.route;

    // A route with no body to send is never refused. If there is none, `choose` throws the 406.
    const routeWithoutBody = candidates.find(({ response }) => !response.sendsBody);
    return routeWithoutBody ?? selector.choose(exchange.acceptPreference).route;
  }

  private writerSelectorFor(candidates: readonly Route[]): WriterSelector<RouteOffer> {
    const key = candidates.map((route) => this.variants.indexOf(route)).join();
    let selector = this.writerSelectors.get(key);
    if (!selector) {
      selector = new WriterSelector(candidates.flatMap(offersOf), this.strictBrowsers);
      this.writerSelectors.set(key, selector);
    }
    return selector;
  }
}

/** What a 415 lists. `application/*+json` and its like are left out, as Accept can't hold them. */
function readableMediaTypesOf(routes: readonly Route[]): string[] {
  const mediaTypes = routes.flatMap(({ consumes, description }) => {
    const formats = description.body?.formats ?? [];
    return consumes ?? formats.map(({ mediaType }) => mediaType);
  });
  return [...new Set(mediaTypes.filter((mediaType) => !mediaType.includes('*+')))];
}

function offersOf(route: Route): RouteOffer[] {
  return route.response.offers.map(({ mediaType, converter }) => ({ mediaType, converter, route }));
}

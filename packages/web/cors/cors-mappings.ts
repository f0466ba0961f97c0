import { inSetUp } from '#http';
import type { CorsOptions } from '../declarations/cors-options';
import { CorsPolicy } from './cors-policy';

/** Finds the policy for a request's path, if it has one. */
export type CorsLookup = (requestPath: string) => CorsPolicy | undefined;

/** One entry of the app's `cors` option. */
interface CorsMapping {
  /** The path's segments, without a final `**`. A `*` stands for any one segment. */
  readonly segments: readonly string[];
  /** Whether the path ends in `/**`, and so also matches all paths below it. */
  readonly isPrefix: boolean;
  readonly options: CorsOptions;
}

/** A route's path template, cut off at its wildcard if it has one. */
interface RouteSegments {
  readonly segments: readonly string[];
  readonly hasWildcard: boolean;
}

/** The app's `cors` option. Of the mappings that match a path, only the most specific counts. */
export class CorsMappings {
  /** The most specific first. */
  private readonly mappings: readonly CorsMapping[];

  constructor(optionsByPath: Readonly<Record<string, CorsOptions>> = {}) {
    this.mappings = Object.entries(optionsByPath)
      .map(([path, options]) => inSetUp(`cors["${path}"]`, () => parseMapping(path, options)))
      .sort(compareSpecificity);
  }

  /** The lookup for requests that no route serves, which may have any path. */
  lookupForUnrouted(): CorsLookup | undefined {
    return this.lookupForRoute('/{*all}', []);
  }

  /**
   * The lookup for a route, or undefined if no CORS rule concerns it. Each mapping that may apply
   * is combined with the route's `@CrossOrigin` options here, so a bad combination fails at
   * start-up.
   */
  lookupForRoute(template: string, routeOptions: readonly CorsOptions[]): CorsLookup | undefined {
    const route = routeSegmentsOf(template);

    // On `/users/{id}`, a mapping for `/users/me` applies to some requests, and `/users/**` to all.
    const conditional: { mapping: CorsMapping; policy: CorsPolicy }[] = [];
    let fallback: CorsPolicy | undefined;
    for (const mapping of this.mappings) {
      if (!matchesSomePathOf(mapping, route)) continue;

      const policy = new CorsPolicy([mapping.options, ...routeOptions]);
      if (matchesEveryPathOf(mapping, route)) {
        // The mappings that remain are less specific, so they can never apply.
        fallback = policy;
        break;
      }
      conditional.push({ mapping, policy });
    }
    if (routeOptions.length > 0) fallback ??= new CorsPolicy(routeOptions);

    if (conditional.length === 0) return fallback ? () => fallback : undefined;
    return (requestPath) => {
      const segments = splitPath(requestPath).map(decodeSegment);
      return conditional.find(({ mapping }) => matches(mapping, segments))?.policy ?? fallback;
    };
  }
}

function parseMapping(path: string, options: CorsOptions): CorsMapping {
  // The constructor checks the options, so that a mistake in them is reported with this path.
  new CorsPolicy([options]);

  const segments = splitPath(path).map((segment) => (isVariable(segment) ? '*' : segment));
  const isPrefix = segments.at(-1) === '**';
  if (isPrefix) segments.pop();

  const hasMisplacedStar = segments.some((segment) => segment !== '*' && segment.includes('*'));
  if (!path.startsWith('/') || hasMisplacedStar) {
    throw new Error('write the path as /users, /users/* or /users/**');
  }
  return { segments, isPrefix, options };
}

/** Whether a whole segment is `{id}` or `:id`. */
function isVariable(segment: string): boolean {
  return /^(?:\{.+\}|:.+)$/.test(segment);
}

/** More segments come first, then a path without `/**`, and then one with fewer `*`. */
function compareSpecificity(a: CorsMapping, b: CorsMapping): number {
  if (a.segments.length !== b.segments.length) return b.segments.length - a.segments.length;
  if (a.isPrefix !== b.isPrefix) return a.isPrefix ? 1 : -1;
  return countStars(a) - countStars(b);
}

function countStars({ segments }: CorsMapping): number {
  return segments.filter((segment) => segment === '*').length;
}

function routeSegmentsOf(template: string): RouteSegments {
  const segments = splitPath(template);
  const wildcardIndex = segments.findIndex((segment) => segment.includes('{*'));
  if (wildcardIndex < 0) return { segments, hasWildcard: false };
  return { segments: segments.slice(0, wildcardIndex), hasWildcard: true };
}

/** Whether a mapping may match a request to the route, depending on the route's variables. */
function matchesSomePathOf(mapping: CorsMapping, route: RouteSegments): boolean {
  if (!route.hasWildcard && !fitsLength(mapping, route.segments)) return false;

  // The route's wildcard can stand for any further segments that the mapping has.
  return mapping.segments.slice(0, route.segments.length).every((expected, index) => {
    const segment = route.segments[index] as string;
    const hasVariable = segment.includes('{');
    return expected === '*' || expected === segment || hasVariable;
  });
}

/** Whether a mapping matches every request to the route, whatever the route's variables hold. */
function matchesEveryPathOf(mapping: CorsMapping, route: RouteSegments): boolean {
  if (route.hasWildcard && !mapping.isPrefix) return false;
  return matches(mapping, route.segments);
}

function matches(mapping: CorsMapping, segments: readonly string[]): boolean {
  if (!fitsLength(mapping, segments)) return false;
  return mapping.segments.every(
    (expected, index) => expected === '*' || expected === segments[index],
  );
}

function fitsLength(mapping: CorsMapping, segments: readonly string[]): boolean {
  const { length } = mapping.segments;
  return mapping.isPrefix ? segments.length >= length : segments.length === length;
}

/** Splits a path into segments. Like Express's router, it ignores case and a final slash. */
function splitPath(path: string): string[] {
  return path.toLowerCase().split('/').filter(Boolean);
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment).toLowerCase();
  } catch {
    return segment;
  }
}

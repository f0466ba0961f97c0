import type { CorsOptions } from '../declarations/cors-options';
import { inSetUp } from '../set-up-error';
import { CorsPolicy } from './cors-policy';

/** The policy for a request's path, if it has one. */
export type CorsLookup = (path: string) => CorsPolicy | undefined;

interface Mapping {
  /** `*` stands for any one segment. */
  readonly segments: readonly string[];
  /** It ends in `/**`. */
  readonly deep: boolean;
  readonly options: CorsOptions;
}

/** The `cors` option. Of the mappings that match a path, the most specific counts. */
export class CorsMappings {
  private readonly mappings: readonly Mapping[];

  constructor(options: Readonly<Record<string, CorsOptions>> = {}) {
    this.mappings = Object.entries(options)
      .map(([path, each]) => inSetUp(`cors["${path}"]`, () => toMapping(path, each)))
      .sort(
        (a, b) =>
          b.segments.length - a.segments.length ||
          Number(a.deep) - Number(b.deep) ||
          wildcards(a) - wildcards(b),
      );
  }

  /**
   * Combines a route's own options with each mapping that may apply to it, now, so that a bad combination fails at
   * start-up. Without `template`, for the paths that no route serves.
   */
  lookupFor(own: readonly CorsOptions[], template = '/{*all}'): CorsLookup | undefined {
    const route = split(template);
    const rest = route.findIndex((segment) => segment.includes('{*'));
    const possible = this.mappings.filter((mapping) =>
      rest < 0
        ? matches(mapping, route, true)
        : matches(
            { ...mapping, segments: mapping.segments.slice(0, rest), deep: true },
            route.slice(0, Math.min(rest, mapping.segments.length)),
            true,
          ),
    );
    // Less specific mappings never apply behind one that matches all of the route's paths.
    const total = possible.findIndex(
      (mapping) =>
        (rest < 0 || mapping.deep) &&
        matches(mapping, rest < 0 ? route : route.slice(0, rest), false),
    );
    const policies = (total < 0 ? possible : possible.slice(0, total + 1)).map((mapping) => ({
      mapping,
      policy: new CorsPolicy([mapping.options, ...own]),
    }));
    const fallback =
      total >= 0 ? policies.pop()?.policy : own.length > 0 ? new CorsPolicy(own) : undefined;
    if (policies.length === 0) return fallback && ((): CorsPolicy => fallback);
    return (path) => {
      const segments = split(path).map(decode);
      return policies.find(({ mapping }) => matches(mapping, segments, false))?.policy ?? fallback;
    };
  }
}

function toMapping(path: string, options: CorsOptions): Mapping {
  new CorsPolicy([options]);
  const segments = split(path).map((segment) => (/^(?:\{.+\}|:.+)$/.test(segment) ? '*' : segment));
  const deep = segments.at(-1) === '**';
  if (deep) segments.pop();
  if (
    !path.startsWith('/') ||
    segments.some((segment) => segment !== '*' && segment.includes('*'))
  ) {
    throw new Error('write the path as /users, /users/* or /users/**');
  }
  return { segments, deep, options };
}

/** As Express's router does, this ignores case and a slash at the end. */
function split(path: string): string[] {
  return path.toLowerCase().split('/').filter(Boolean);
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment).toLowerCase();
  } catch {
    return segment;
  }
}

function matches(
  { segments, deep }: Mapping,
  path: readonly string[],
  variablesMatch: boolean,
): boolean {
  if (deep ? path.length < segments.length : path.length !== segments.length) return false;
  return segments.every(
    (segment, index) =>
      segment === '*' || segment === path[index] || (variablesMatch && path[index]?.includes('{')),
  );
}

function wildcards({ segments }: Mapping): number {
  return segments.filter((segment) => segment === '*').length;
}

import { typesWithin } from '#internal';
import type { BodyType, Direction, TypeRef } from '../declarations/body-type';
import type { Traits } from '../declarations/constraints';
import type { ValueOf } from '../declarations/value-of';
import { checkXmlPrefixes } from '../descriptions/xml-rules';
import { DEFAULT_LIMITS, type Limits } from '../limits';
import { checkSharedColumns } from '../resolution/check-declaration';
import { describe } from '../resolution/describe';
import { TypeCache, type ResolvedType } from './resolved-type';

/** A resolved type carries its depth limit, so each limit has a cache of its own. */
const cachesByMaxDepth = new Map<number, TypeCache>();

/** The types that have passed the checks in `resolveType`. */
const checkedTypes = new WeakSet<ResolvedType>();

/**
 * Resolves a type as it appears in a request or in a response. Throws if it is declared wrongly.
 *
 * @example
 * const type = bodyTypeOf(Book, 'response');
 * const columns = type.fields.map((field) => field.name);
 * const plain = type.toPlain(book);
 *
 * @see `docs/converters.md`
 */
export function bodyTypeOf<const R extends TypeRef>(
  type: R,
  direction: Direction,
): BodyType<ValueOf<R>> {
  const bodyType: BodyType = resolveType(type, direction);
  return bodyType as BodyType<ValueOf<R>>;
}

/**
 * As `bodyTypeOf`, for the framework itself. Given a route's `limits`, the type enforces their
 * depth limit whenever a converter calls `fromPlain`.
 */
export function resolveType(
  ref: TypeRef,
  direction: Direction,
  { constraints, limits = DEFAULT_LIMITS }: { constraints?: Traits; limits?: Limits } = {},
): ResolvedType {
  const cache = cacheFor(limits.depth);
  const type = cache.resolve(describe(ref, direction, constraints));
  if (checkedTypes.has(type)) return type;

  const allTypes = typesWithin(type);
  checkXmlPrefixes(allTypes);
  for (const part of allTypes) checkSharedColumns(part);
  checkedTypes.add(type);
  return type;
}

function cacheFor(maxDepth: number): TypeCache {
  let cache = cachesByMaxDepth.get(maxDepth);
  if (!cache) {
    cache = new TypeCache(maxDepth);
    cachesByMaxDepth.set(maxDepth, cache);
  }
  return cache;
}

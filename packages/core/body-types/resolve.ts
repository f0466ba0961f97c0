import { typesWithin } from '#internal';
import type { BodyType, Direction, TypeRef } from '../declarations/body-type';
import type { Traits } from '../declarations/constraints';
import type { ValueOf } from '../declarations/value-of';
import type { Description } from '../descriptions/description';
import { checkXmlPrefixes } from '../descriptions/xml-rules';
import { DEFAULT_LIMITS, type Limits } from '../limits';
import { checkSharedColumns } from '../resolution/check-declaration';
import { describe } from '../resolution/describe';
import { ResolvedType, type TypeCache } from './resolved-type';

/**
 * Resolves a type as it appears in a request or in a response. Throws if it is declared wrongly.
 *
 * @example bodyTypeOf(Book, 'response').fields.map((field) => field.name)
 */
export function bodyTypeOf<const R extends TypeRef>(
  type: R,
  direction: Direction,
): BodyType<ValueOf<R>> {
  return resolveType(type, direction) as BodyType as BodyType<ValueOf<R>>;
}

/** With a route's `limits`, its depth limit holds in every converter's `fromPlain`. */
export function resolveType(
  ref: TypeRef,
  direction: Direction,
  { constraints, limits = DEFAULT_LIMITS }: { constraints?: Traits; limits?: Limits } = {},
): ResolvedType {
  let scope = scopes.get(limits.depth);
  if (!scope) scopes.set(limits.depth, (scope = new Scope(limits.depth)));
  const type = scope.typeOf(describe(ref, direction, constraints));
  if (checked.has(type)) return type;
  checkXmlPrefixes(typesWithin(type));
  for (const part of typesWithin(type)) checkSharedColumns(part);
  checked.add(type);
  return type;
}

const checked = new WeakSet<ResolvedType>();

/** A type is the same object for every request, so that a converter can key a cache by it. */
class Scope implements TypeCache {
  private readonly types = new WeakMap<Description, ResolvedType>();

  constructor(readonly maxDepth: number) {}

  register(description: Description, type: ResolvedType): void {
    this.types.set(description, type);
  }

  typeOf(description: Description): ResolvedType {
    return this.types.get(description) ?? new ResolvedType(description, this);
  }
}

const scopes = new Map<number, Scope>();

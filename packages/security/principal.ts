import { argumentFrom, type Argument, type RequestContext } from 'conneg';

/**
 * Who is signed in. An app adds members of its own by declaring them:
 *
 * @example
 * declare module 'conneg/security' {
 *   interface Principal { tenant: string }
 * }
 */
export interface Principal {
  readonly name: string;
  readonly roles: readonly string[];
  readonly scopes: readonly string[];
  /** When its credentials end, and a socket that they opened with them. */
  readonly expiresAt?: Date | undefined;
}

/** A principal as a scheme gives it, which may leave out roles and scopes. */
export type Identity = Omit<Principal, 'roles' | 'scopes'> & {
  readonly roles?: readonly string[] | undefined;
  readonly scopes?: readonly string[] | undefined;
};

export const EXTENSION = 'withSecurity';

/** By their requests. */
export const principals = new WeakMap<object, Principal | undefined>();

const SIGNED_IN = {
  name: 'Principal',
  needs: EXTENSION,
  resolve: (context: RequestContext) => principalOf(context) as Principal,
};
const ANYONE = { name: 'Principal', needs: EXTENSION, resolve: principalOf };

export const PRINCIPAL_SOURCES = { required: SIGNED_IN, optional: ANYONE };

/** The principal as an argument. With `required: false`, it is `undefined` for a stranger on a `@PermitAll()` route. */
export function Principal(options?: { readonly required?: true }): Argument<Principal>;
/** As `Principal()`, and `undefined` for a stranger. */
export function Principal(options: { readonly required: boolean }): Argument<Principal | undefined>;
export function Principal({ required = true }: { readonly required?: boolean } = {}): Argument<
  Principal | undefined
> {
  return argumentFrom(required ? SIGNED_IN : ANYONE);
}

/** The principal of a request that has passed sign-in, as in a route's own middleware or in `onError`. */
export function principalOf({ request }: { readonly request: object }): Principal | undefined {
  return principals.get(request);
}

/** Throws for what is no identity, such as the `true` of a password check. An instance keeps its class. */
export function toPrincipal(identity: Identity, more: Partial<Principal> = {}): Principal {
  if (typeof identity !== 'object' || typeof identity.name !== 'string' || identity.name === '')
    throw new TypeError(
      'A scheme must give an object with a name for good credentials, and nothing for bad ones.',
    );
  const isWhole = Array.isArray(identity.roles) && Array.isArray(identity.scopes);
  if (isWhole && !more.expiresAt) return identity as Principal;
  const { roles = [], scopes = more.scopes ?? [], expiresAt = more.expiresAt } = identity;
  const own = (value: unknown, enumerable = true): PropertyDescriptor => ({ value, enumerable });
  // A copy, since the app may give the same object for tokens with other scopes.
  const copy = Object.create(Object.getPrototypeOf(identity) as object | null, {
    ...Object.getOwnPropertyDescriptors(identity),
    name: own(identity.name),
    roles: own(namesIn(roles)),
    scopes: own(namesIn(scopes)),
    expiresAt: own(expiresAt, false),
  }) as Principal;
  return 'constructor' in identity && identity.constructor.name !== 'Object'
    ? withMembersOf(identity, copy)
    : copy;
}

/** A class's getters and methods run on the instance itself, which alone has its #private fields. */
function withMembersOf(instance: object, copy: Principal): Principal {
  return new Proxy(copy, {
    get(target, key): unknown {
      if (Object.hasOwn(target, key) || key === 'constructor') return Reflect.get(target, key);
      const member: unknown = Reflect.get(instance, key);
      return typeof member === 'function' ? member.bind(instance) : member;
    },
  });
}

/** A claim may hold one name in place of a list, in which `includes` would find any part of it. */
function namesIn(given: unknown): string[] {
  return [given].flat().filter((name) => typeof name === 'string');
}

// What conneg's decorators have recorded of the methods of Nest's controllers.
import type { BodyArgument, EndpointDeclaration } from '#http';

export interface RouteDeclaration extends EndpointDeclaration {
  readonly bodyArguments: readonly BodyArgument[];
  /** It has a `@ResponseBody`. Otherwise Nest sends its result, unless that is a `ResponseEntity`. */
  readonly sendsBody?: boolean;
}

/** By a class's prototype, and then by the method's name. */
const declarations = new WeakMap<object, Map<string, RouteDeclaration>>();

export function updateDeclaration(
  prototype: object,
  key: string,
  update: (declaration: RouteDeclaration) => RouteDeclaration,
): void {
  const byKey = declarations.get(prototype) ?? new Map<string, RouteDeclaration>();
  declarations.set(prototype, byKey);
  byKey.set(key, update(byKey.get(key) ?? { bodyArguments: [] }));
}

/** Those of a class and of its ancestors. An override keeps what it doesn't declare anew. */
export function declarationsOf(prototype: object | null): Map<string, RouteDeclaration> {
  if (!prototype) return new Map();

  const inherited = declarationsOf(Object.getPrototypeOf(prototype) as object | null);
  for (const [key, own] of declarations.get(prototype) ?? []) {
    const base = inherited.get(key);
    const bodyArguments = own.bodyArguments.length > 0 ? own.bodyArguments : base?.bodyArguments;
    inherited.set(key, { ...base, ...own, bodyArguments: bodyArguments ?? [] });
  }
  return inherited;
}

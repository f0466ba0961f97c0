/** The members of a `BodyType` that hold other types. This package can't import core's types. */
interface Composite<T> {
  readonly fields: readonly { readonly type: T }[];
  readonly item: T | undefined;
  readonly values?: T | undefined;
  readonly members?: ReadonlyMap<string, T> | undefined;
}

/** A type and all the types inside it, each once. */
export function typesWithin<T extends Composite<T>>(root: T): T[] {
  const found = new Set([root]);
  // A loop over a Set also visits what is added on the way.
  for (const { fields, item, values, members } of found) {
    const fieldTypes = fields.map(({ type }) => type);
    const memberTypes = members?.values() ?? [];
    for (const part of [...fieldTypes, item, values, ...memberTypes]) {
      if (part) found.add(part);
    }
  }
  return [...found];
}

/** As much of a `BodyType` as leads to the types inside it. */
interface Composite<T> {
  readonly fields: readonly { readonly type: T }[];
  readonly item: T | undefined;
  readonly values?: T | undefined;
  readonly members?: ReadonlyMap<string, T> | undefined;
}

/** A type and all the types inside it, each once. */
export function typesWithin<T extends Composite<T>>(root: T): T[] {
  const found = new Set([root]);
  for (const { fields, item, values, members } of found) {
    const parts = [...fields.map(({ type }) => type), item, values, ...(members?.values() ?? [])];
    for (const part of parts) if (part) found.add(part);
  }
  return [...found];
}

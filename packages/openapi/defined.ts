export type Schema = Record<string, unknown>;

export function defined(object: Schema): Schema {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}

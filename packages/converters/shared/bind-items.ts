import type { BindOptions, BodyType, ItemBinding, TextDialect } from '#core/public';

/** A type that a program has made by hand gets all the items at the end. */
export function bindItems(
  type: BodyType,
  options: BindOptions & { readonly dialect?: TextDialect },
): ItemBinding {
  if (type.bindItems) return type.bindItems(options);
  const items: unknown[] = [];
  return {
    add: (data) => items.push(data) > 0,
    finish: () =>
      options.dialect ? type.fromText(items, options) : type.fromPlain(items, options),
  };
}

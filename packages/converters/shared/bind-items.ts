import type { BindOptions, BodyType, ItemBinding, TextDialect } from '#core/public';

/**
 * Binds a list's items one at a time, as they are read. A `BodyType` that a user has implemented
 * may lack `bindItems`. Its items are then collected, and bound together at the end.
 */
export function bindItems(
  type: BodyType,
  options: BindOptions & { readonly dialect?: TextDialect },
): ItemBinding {
  if (type.bindItems) return type.bindItems(options);

  const items: unknown[] = [];
  return {
    add: (data) => {
      items.push(data);
      return true;
    },
    finish: () =>
      options.dialect ? type.fromText(items, options) : type.fromPlain(items, options),
  };
}

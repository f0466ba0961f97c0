import type { BodyType } from '#core/public';

/** Whether a type's values have parts, and so are no single piece of text. */
export function isCompound({ kind, text }: BodyType): boolean {
  if (text && (text.separator !== undefined || 'parse' in text)) return false;
  return kind === 'list' || kind === 'model' || kind === 'any';
}

/** A list's item type, unless the list is one piece of text. */
export function itemOf(type: BodyType): BodyType | undefined {
  return isCompound(type) ? type.item : undefined;
}

/** Whether it is a model that a text format shows field by field. */
export function hasFields(type: BodyType): boolean {
  return type.fields.length > 0 && isCompound(type);
}

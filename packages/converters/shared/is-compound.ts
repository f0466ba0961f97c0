import type { BodyType } from '#core/public';

/**
 * Whether a type's values have parts, as lists and objects do. With a `text.separator` or a
 * `text.parse`, even those are a single text, such as `a,b,c`.
 */
export function isCompound({ kind, text }: BodyType): boolean {
  const isSingleText = text && (text.separator !== undefined || 'parse' in text);
  if (isSingleText) return false;
  return kind === 'list' || kind === 'model' || kind === 'any';
}

/** A list's item type, unless the list is written as a single text. */
export function itemOf(type: BodyType): BodyType | undefined {
  return isCompound(type) ? type.item : undefined;
}

/** Whether a type is a model that a text format shows field by field. */
export function hasFields(type: BodyType): boolean {
  return type.fields.length > 0 && isCompound(type);
}

/** Whether any text is a value, even an empty one. A decimal has the kind `string`, but is a number. */
export function holdsText(type: BodyType): boolean {
  return type.kind === 'string' && !type.decimal;
}

/** Whether a type's values are numbers that may have a fraction. */
export function holdsNumber(type: BodyType): boolean {
  return type.kind === 'number' || type.decimal !== undefined;
}

/** Whether a text with no digit can't be a value, unless the app's own `text.parse` says so. */
export function needsDigit(type: BodyType): boolean {
  return type.decimal !== undefined || ['number', 'bigint', 'date'].includes(type.kind);
}

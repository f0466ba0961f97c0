import type { BindOptions, BodyType, ResolvedType, TextDialect } from '#core';
import { holdsText } from '../shared/is-compound';
import type { TypedValue } from './source';

/** One cell's data as a value of its column's type. Undefined if it is invalid, or plain text. */
export function typedValueOf(
  data: unknown,
  type: BodyType,
  options: BindOptions,
  dialect: TextDialect | undefined,
): TypedValue | undefined {
  if (isPlainText(type)) return undefined;

  const { value, faults } = (type as ResolvedType).tryBind(data, options, dialect);
  return faults ? undefined : { type, value };
}

/** Whether a type's values are spelled alike in every format and locale. */
export function isPlainText(type: BodyType): boolean {
  const { format } = type.constraints;
  const isDate = format === 'date' || format === 'date-time';
  return holdsText(type) && !type.text && !isDate;
}

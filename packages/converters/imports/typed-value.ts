import { decimal, resolveType, type BindOptions, type BodyType } from '#core';
import type { ResolvedType, TextDialect } from '#core';
import { holdsNumber, holdsText } from '../shared/is-compound';
import type { TypedValue } from './source';

const anyNumberByUnit = new Map<string | undefined, ResolvedType>();

/** One cell's data as a value of its column's type. Undefined if it is plain text, or has none. */
export function typedValueOf(
  data: unknown,
  type: BodyType,
  options: BindOptions,
  dialect: TextDialect | undefined,
): TypedValue | undefined {
  if (isPlainText(type)) return undefined;

  // A number that is refused, as for its size, must still keep its value in another locale.
  const isNumeric = holdsNumber(type) || type.kind === 'bigint';
  // A custom type's `write` may round, so its number is kept as it was sent.
  const isCustom = (type as ResolvedType).description.kind === 'custom';
  const ownTypes = isNumeric && isCustom ? [] : [type];
  const types = isNumeric ? [...ownTypes, anyNumberWith(type.text?.unit)] : ownTypes;

  for (const each of types) {
    const { value, faults } = (each as ResolvedType).tryBind(data, options, dialect);
    if (!faults) return { type: each, value };
  }
  return undefined;
}

/** Whether a type's values are spelled alike in every format and locale. */
export function isPlainText(type: BodyType): boolean {
  const { format } = type.constraints;
  const isDate = format === 'date' || format === 'date-time';
  return holdsText(type) && !type.text && !isDate;
}

/** Undefined for a value that the type can't write, such as an item that holds its separator. */
export function tryToPlain(
  { type, value }: TypedValue,
  options?: Parameters<BodyType['toPlain']>[1],
): unknown {
  try {
    return options ? type.toPlain(value, options) : type.toPlain(value);
  } catch {
    return undefined;
  }
}

/** A type that holds any number exactly. */
export function anyNumberWith(unit?: string): ResolvedType {
  const constraints = unit === undefined ? {} : { text: { unit } };
  const type = anyNumberByUnit.get(unit) ?? resolveType(decimal(), 'request', { constraints });
  anyNumberByUnit.set(unit, type);
  return type;
}

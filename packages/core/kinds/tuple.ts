import { types } from 'node:util';
import type { Binder } from '../binding/binding';
import { isBlank } from '../binding/presence';
import { unlessCircular, Unwritable } from '../binding/writing';
import type { Description, TupleDescription } from '../descriptions/description';
import type { Kind } from './kind';

export const tuple: Kind<TupleDescription> = {
  binder: (type, compiler) =>
    itemsBinder(
      type,
      (item) => compiler.binder(item),
      (data, binding) => (data === null ? null : binding.mismatch(data, 'a list')),
    ),

  coercer: (type, compiler) =>
    itemsBinder(
      type,
      (item) => compiler.coercer(item),
      (data) => data,
    ),

  writer: (type, compiler) =>
    unlessCircular(type, (value, writing) => {
      if (value === null) return null;
      const items = itemsOf(value) ?? Unwritable.mismatch(type, value);
      return items.slice(0, type.rest ? undefined : type.items.length).map((each, index) => {
        const item = itemAt(type, index);
        return item && each !== null && each !== undefined
          ? writing.under(index, compiler.writer(item), each)
          : null;
      });
    }),

  fits(type, data, trial) {
    const items = itemsOf(data);
    if (!items || (!type.rest && items.length > type.items.length)) return false;
    return items.every((each, index) => {
      const item = itemAt(type, index);
      return !item || each === null || each === undefined || trial.fits(item, each);
    });
  },
};

function itemsBinder(
  type: TupleDescription,
  binderOf: (item: Description) => Binder,
  otherwise: Binder,
): Binder {
  return (data, binding) => {
    if (!Array.isArray(data)) return isBlank(data, binding) ? [] : otherwise(data, binding);
    return Array.from(data, (each: unknown, index) => {
      const item = itemAt(type, index);
      return item && each !== null ? binding.under(index, binderOf(item), each) : each;
    });
  };
}

function itemAt({ items, rest }: TupleDescription, index: number): Description | undefined {
  return index < items.length ? items[index] : rest;
}

function itemsOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || types.isSet(value) ? Array.from<unknown>(value) : undefined;
}

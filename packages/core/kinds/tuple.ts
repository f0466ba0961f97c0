import { types } from 'node:util';
import type { Binder } from '../binding/binding';
import { isBlank } from '../binding/blanks';
import { UnwritableError, withCycleCheck } from '../binding/writing';
import type { Description, TupleDescription } from '../descriptions/description';
import type { Kind } from './kind';

/** A schema's tuple or set: a list in which each position has its own type. */
export const tuple: Kind<TupleDescription> = {
  binder(type, compiler) {
    const refuseUnlessNull: Binder = (data, binding) =>
      data === null ? null : binding.mismatch(data, 'a list');
    return itemsBinder(type, (itemType) => compiler.binder(itemType), refuseUnlessNull);
  },

  coercer(type, compiler) {
    const leaveToSchema: Binder = (data) => data;
    return itemsBinder(type, (itemType) => compiler.coercer(itemType), leaveToSchema);
  },

  writer(type, compiler) {
    return withCycleCheck(type, (value, writing) => {
      if (value === null) return null;

      const items = itemsOf(value);
      if (!items) throw UnwritableError.wrongType(type, value);

      const declaredItems = type.rest ? items : items.slice(0, type.items.length);
      return declaredItems.map((item, index) => {
        const itemType = itemTypeAt(type, index);
        if (!itemType || item === null || item === undefined) return null;
        return writing.writeChild(index, compiler.writer(itemType), item);
      });
    });
  },

  matches(type, data, matcher) {
    const items = itemsOf(data);
    if (!items) return false;

    const hasExtraItems = !type.rest && items.length > type.items.length;
    if (hasExtraItems) return false;

    return items.every((item, index) => {
      const itemType = itemTypeAt(type, index);
      if (!itemType || item === null || item === undefined) return true;
      return matcher.matches(itemType, item);
    });
  },
};

function itemsBinder(
  type: TupleDescription,
  binderOf: (itemType: Description) => Binder,
  bindNonList: Binder,
): Binder {
  return (data, binding) => {
    if (!Array.isArray(data)) return isBlank(data, binding) ? [] : bindNonList(data, binding);

    return Array.from(data, (item: unknown, index) => {
      const itemType = itemTypeAt(type, index);
      if (!itemType || item === null) return item;
      return binding.bindChild(index, binderOf(itemType), item);
    });
  };
}

function itemTypeAt({ items, rest }: TupleDescription, index: number): Description | undefined {
  return index < items.length ? items[index] : rest;
}

function itemsOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || types.isSet(value) ? Array.from<unknown>(value) : undefined;
}

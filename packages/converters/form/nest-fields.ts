import { bodyTypeOf, type BodyType } from '#core/public';
import { objectAt, setOwn } from '#internal';
import { PartErrors } from '../shared/part-errors';
import { hasFields, isCompound, itemOf } from '../shared/is-compound';
import { tableSchemaOf } from '../table/columns';
import { parseJsonCell } from '../table/json-cell';

type ValuesOf = (name: string, type: BodyType) => string[];

/** Data for `fromText`, from named values such as a form's or a query's. A nested field's name is dotted. */
export function nestFields(
  type: BodyType,
  valuesOf: ValuesOf,
  gather = gatherValues,
  broken = new PartErrors(),
): unknown {
  const { columns, nest } = tableSchemaOf(type);
  const cells = columns.map((column) => {
    const texts = column.names.flatMap((name) => valuesOf(name, column.type));
    // One empty text leaves a single value out, and makes a list empty.
    return texts.length > 1 || (itemOf(column.type) && texts.length > 0) ? texts : texts[0];
  });
  const data = nest(cells, (cell, column) => gather([cell ?? []].flat(), column.type, broken));

  // An object may also come whole, as JSON.
  for (const { path, names, type: model } of nestedModelsOf(type)) {
    const texts = names.flatMap((name) => valuesOf(name, model)).filter((text) => text !== '');
    if (texts.length === 0) continue;
    const isDottedToo = columns.some(
      (column, index) => cells[index] && path.every((key, at) => key === column.path[at]),
    );
    const whole = isDottedToo
      ? broken.add('This is given as JSON and by dotted names too. Keep one.')
      : gather(texts, model, broken);
    const holder = objectAt(data, path.slice(0, -1), () => ({}));
    if (holder) setOwn(holder, path.at(-1) as string, whole);
  }
  return data;
}

interface NestedModel {
  readonly path: readonly string[];
  readonly names: readonly string[];
  readonly type: BodyType;
}

/** The models in a type that have dotted columns, and so none of their own. The innermost come first. */
export function nestedModelsOf(
  type: BodyType,
  parent?: NestedModel,
  enclosing = [type],
): NestedModel[] {
  return type.fields.flatMap((field) => {
    if (!hasFields(field.type) || enclosing.includes(field.type)) return [];
    const own = [field.name, ...field.aliases];
    const names = parent
      ? parent.names.flatMap((start) => own.map((name) => `${start}.${name}`))
      : own;
    const model = { path: [...(parent?.path ?? []), field.name], names, type: field.type };
    return [...nestedModelsOf(field.type, model, [...enclosing, field.type]), model];
  });
}

/** As `gatherValues`, for a form, in which one field may also hold a whole list as JSON. */
export function gatherFormValues(
  values: readonly string[],
  type: BodyType,
  broken = new PartErrors(),
): unknown {
  const [first = ''] = values;
  if (itemOf(type) && values.length === 1 && first.startsWith('[')) {
    const list = parseJsonCell(first, bodyTypeOf(Object, 'request'), broken);
    // In a list of lists, it may be the only item.
    if (Array.isArray(list) && (!type.item?.item || (list.length > 0 && list.every(Array.isArray))))
      return list;
  }
  return gatherValues(values, type, broken);
}

/** The values given under one name, as data for `fromText`. Only a list takes several. */
export function gatherValues(
  values: readonly string[],
  type: BodyType,
  broken = new PartErrors(),
): unknown {
  const parse = (text: string, as: BodyType): unknown =>
    isCompound(as) ? parseJsonCell(text, as, broken) : text;
  const [first] = values;
  if (first === undefined) return undefined;
  if (type.text?.separator !== undefined) return values.join(type.text.separator);
  if (itemOf(type))
    return values.length === 1 && first === ''
      ? []
      : values.map((text) => parse(text, type.item as BodyType));
  return values.length === 1
    ? parse(first, type)
    : broken.add(`Expected one value, but found ${values.length}. Send it once.`);
}

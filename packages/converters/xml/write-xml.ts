import { TextDialect, type BodyField, type BodyType, type XmlFieldOptions } from '#core/public';
import {
  DEFAULT_ITEM_NAME,
  itemElement,
  xmlOptionsWithin,
  ownElement,
  effectiveNamespace,
  ANY_NAMESPACE,
  type ElementName,
  type Namespace,
} from '#internal';
import { isCompound } from '../shared/is-compound';
import type { Position, Tags } from './position';
import { escapeAttribute, escapeText } from './xml-syntax';

/** Writes plain data as an element. */
export type ElementWriter = (plain: unknown) => string;

/** Gives the element for a type. The members of a `oneOf` may each have their own. */
type Naming = (type: BodyType) => Pick<ElementName, 'name' | 'space'>;

/** An `Object`'s numbers are read back as text, so they keep their point. */
const UNLOCALIZED = new TextDialect({ exponents: false });

export function rootWriter(type: BodyType, at: Position): ElementWriter {
  return elementWriter(type, rootElement, at);
}

/** For a list whose items come one by one. */
export function streamWriter(
  list: BodyType,
  at: Position,
): { tags: Tags; writeItem: ElementWriter } {
  const { name, space } = rootElement(list);
  const tags = at.tags(name, space);
  return { tags, writeItem: itemWriter(list, {}, space, tags.inside) };
}

function rootElement(type: BodyType): ElementName {
  return ownElement(type, type.name, ANY_NAMESPACE);
}

/** It is prepared at its first use, because a field or an item may lead back to its type. */
function elementWriter(
  type: BodyType,
  naming: Naming,
  at: Position,
  field: XmlFieldOptions = {},
): ElementWriter {
  let write: ElementWriter | undefined;
  let nil: string | undefined;
  return (plain) => {
    if (plain !== null) return (write ??= valueWriter(type, naming, at, field))(plain);
    return (nil ??= at.tags(naming(type).name, naming(type).space).nil);
  };
}

function valueWriter(
  type: BodyType,
  naming: Naming,
  at: Position,
  field: XmlFieldOptions,
): ElementWriter {
  const { name, space } = naming(type);
  const tags = at.tags(name, space);
  const open = `${tags.start}>`;
  if (!isCompound(type)) return (plain) => open + escapeText(toText(plain, at.dialect)) + tags.end;
  if (type.members) return unionWriter(type, naming, at);
  if (type.kind === 'model')
    return modelWriter(type, tags, effectiveNamespace(type.xml, space), at);
  if (type.item) return around(tags, at, listWriter(itemWriter(type, field, space, tags.inside)));
  if (type.values && xmlOptionsWithin(type).some((xml) => Object.keys(xml).length > 0))
    return around(tags, at, mapWriter(type.values, space, tags.inside));
  return (plain) =>
    writeUntyped(plain, name, space, at, type.is(Object) ? UNLOCALIZED : at.dialect);
}

function around(
  { start, end }: Tags,
  { lineStart }: Position,
  writeChildren: ElementWriter,
): ElementWriter {
  const [open, close] = [`${start}>`, lineStart + end];
  return (plain) => {
    const children = writeChildren(plain);
    return open + children + (children === '' ? end : close);
  };
}

function itemWriter(
  list: BodyType,
  field: XmlFieldOptions,
  space: Namespace,
  at: Position,
): ElementWriter {
  return elementWriter(list.item as BodyType, (item) => itemElement(list, item, field, space), at);
}

function listWriter(writeItem: ElementWriter): ElementWriter {
  return (plain) => {
    let text = '';
    for (const each of plain as unknown[]) text += writeItem(each);
    return text;
  };
}

function mapWriter(values: BodyType, space: Namespace, at: Position): ElementWriter {
  return (plain) =>
    Object.entries(plain as object)
      .map(([name, value]) => elementWriter(values, () => ({ name, space }), at)(value))
      .join('');
}

function unionWriter(
  { members, discriminator = '' }: BodyType,
  naming: Naming,
  at: Position,
): ElementWriter {
  const writers = new Map(
    Array.from(members ?? [], ([tag, type]) => [tag, elementWriter(type, naming, at)]),
  );
  return (plain) => writers.get(String(member(plain, discriminator)))?.(plain) ?? '';
}

/** Tags that follow one another are joined in advance: the fewer pieces a string has, the faster it is sent. */
function modelWriter(
  { fields }: BodyType,
  tags: Tags,
  space: Namespace,
  at: Position,
): ElementWriter {
  const { dialect } = at;
  const hasText = fields.some(({ xml }) => xml.text);
  const inside = hasText ? tags.inside.amidText() : tags.inside;
  const close = (hasText ? '' : at.lineStart) + tags.end;
  const writeAttributes = attributesWriter(fields, tags, at);
  let before = writeAttributes ? '>' : `${tags.start}>`;
  const start = { close: before, closeAll: before + tags.end };
  const steps = fields.map((field) => {
    const { open, end, write } = fieldWriter(field, space, inside);
    const step = {
      name: field.name,
      isAttribute: field.xml.attribute,
      isSingle: !isCompound(field.type),
      write,
      open,
      close: end,
      closeAll: end + close,
      before,
      beforeAndOpen: before + open,
    };
    before = end;
    return step;
  });
  const nothingOpen = { close: '', closeAll: close };
  return (plain) => {
    let text = writeAttributes ? tags.start + writeAttributes(plain) : '';
    let last = start;
    for (const step of steps) {
      const value = member(plain, step.name);
      if (value === undefined || (step.isAttribute && value !== null)) continue;
      if (step.isSingle && value !== null) {
        text += last.close === step.before ? step.beforeAndOpen : last.close + step.open;
        text += escapeText(toText(value, dialect));
        last = step;
        continue;
      }
      const elements = step.write(value);
      if (elements === '') continue;
      text += last.close + elements;
      last = nothingOpen;
    }
    return text + last.closeAll;
  };
}

/** `open` and `end` stand around a single value. `write` is for any other, and for null. */
function fieldWriter(
  field: BodyField,
  ofModel: Namespace,
  at: Position,
): { open: string; end: string; write: ElementWriter } {
  const { type, xml } = field;
  if (xml.text) return { open: '', end: '', write: () => '' };
  const element = { name: xml.name ?? field.name, space: effectiveNamespace(xml, ofModel) };
  const { start, end, nil } = at.tags(element.name, element.space);
  if (xml.wrapped !== false)
    return { open: `${start}>`, end, write: elementWriter(type, () => element, at, xml) };
  const writeItems = listWriter(elementWriter(type.item as BodyType, () => element, at));
  return { open: '', end: '', write: (plain) => (plain === null ? nil : writeItems(plain)) };
}

/** A text that is null shows in an attribute too. */
function attributesWriter(
  fields: readonly BodyField[],
  tags: Tags,
  at: Position,
): ElementWriter | undefined {
  const attributes = fields
    .filter(({ xml }) => xml.attribute)
    .map(({ name, xml }) => ({ name, start: ` ${at.attributeName(xml.name ?? name, xml)}="` }));
  const nullableText = fields.find(({ xml, nullable }) => xml.text && nullable);
  if (attributes.length === 0 && !nullableText) return undefined;
  return (plain) => {
    let text = '';
    for (const { name, start } of attributes) {
      const value = member(plain, name);
      if (value !== undefined && value !== null)
        text += `${start}${escapeAttribute(toText(value, at.dialect))}"`;
    }
    return nullableText && member(plain, nullableText.name) === null
      ? text + tags.nilAttributes
      : text;
  };
}

function writeUntyped(
  plain: unknown,
  name: string,
  space: Namespace,
  at: Position,
  dialect: TextDialect,
): string {
  const { start, end, nil, inside } = at.tags(name, space);
  if (plain === null) return nil;
  if (typeof plain !== 'object') return `${start}>${escapeText(toText(plain, dialect))}${end}`;
  let children = '';
  if (Array.isArray(plain))
    for (const each of plain)
      children += writeUntyped(each, DEFAULT_ITEM_NAME, space, inside, dialect);
  else
    for (const [key, value] of Object.entries(plain))
      children += writeUntyped(value, key, space, inside, dialect);
  return `${start}>${children}${children && at.lineStart}${end}`;
}

/** A function here is Object.prototype's, showing through an absent field of the same name. */
function member(plain: unknown, name: string): unknown {
  const value = (plain as Record<string, unknown>)[name];
  return typeof value === 'function' ? undefined : value;
}

function toText(plain: unknown, dialect: TextDialect): string {
  return typeof plain === 'string'
    ? plain
    : typeof plain === 'number'
      ? dialect.formatNumber(plain)
      : String(plain);
}

import XMLBuilder from 'fast-xml-builder';
import { TextDialect, type BodyType } from '#core/public';
import { isCompound } from '../shared/is-compound';
import { encodeName, escapeAttribute, escapeText, SCHEMA_INSTANCE } from './xml-syntax';
import { ITEM } from './xml-to-data';

/** Writes plain data as one element. */
export type ElementWriter = (plain: unknown) => string;

const UNLOCALIZED = new TextDialect();
const NIL = { '@xmlns:xsi': SCHEMA_INSTANCE, '@xsi:nil': 'true' };

// The builder's own escaping lets forbidden characters through and loses carriage returns.
const builder = new XMLBuilder({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  suppressBooleanAttributes: false,
  processEntities: false,
  maxNestedTags: 1000,
});

export function itemName(item: BodyType): string {
  return item.kind === 'model' ? item.name : ITEM;
}

/** Prepares a writer for a declared type. Untyped data and nulls go through the builder. */
export function elementWriter(type: BodyType, name: string, dialect: TextDialect): ElementWriter {
  // Numbers that are read back as text keep their point.
  if (type.kind === 'any' && isCompound(type))
    return (plain) => build(name, plain, type.is(Object) ? UNLOCALIZED : dialect);
  // Made at the first use, because a field or an item may lead back to this type.
  let write: ElementWriter | undefined;
  return (plain) => (plain === null ? build(name, plain) : (write ??= typedWriter(type, name, dialect))(plain));
}

/** A member of a `oneOf` has its own name where the union's would stand. */
function unionWriter(
  { name: union, members, discriminator = '' }: BodyType,
  name: string,
  dialect: TextDialect,
): ElementWriter {
  const writers = new Map(
    Array.from(members ?? [], ([tag, type]) => [tag, elementWriter(type, name === union ? type.name : name, dialect)]),
  );
  return (plain) => writers.get(String(member(plain, discriminator)))?.(plain) ?? '';
}

function typedWriter(type: BodyType, name: string, dialect: TextDialect): ElementWriter {
  const hasParts = isCompound(type);
  if (type.members && hasParts) return unionWriter(type, name, dialect);
  const tag = encodeName(name);
  if (type.kind === 'model' && hasParts) return modelWriter(type, tag, dialect);
  const [open, close] = [`<${tag}>`, `</${tag}>`];
  if (!type.item || !hasParts) return (plain) => open + escapeText(toText(plain, dialect)) + close;
  const writeItem = elementWriter(type.item, itemName(type.item), dialect);
  return (plain) => {
    let text = open;
    for (const each of plain as unknown[]) text += writeItem(each);
    return text + close;
  };
}

/** Tags that follow one another are joined in advance: the fewer pieces a string has, the faster it is sent. */
function modelWriter(type: BodyType, tag: string, dialect: TextDialect): ElementWriter {
  const close = `</${tag}>`;
  const attributes = type.fields
    .filter(({ xml }) => xml.attribute)
    .map(({ name }) => ({ name, start: ` ${encodeName(name)}="` }));
  let before = attributes.length > 0 ? '>' : `<${tag}>`;
  const start = { close: before, closeAll: before + close };
  const fields = type.fields.map(({ name, type: fieldType, xml }) => {
    const [open, end] = [`<${encodeName(name)}>`, `</${encodeName(name)}>`];
    const field = {
      name,
      isAttribute: xml.attribute,
      write: isCompound(fieldType) ? elementWriter(fieldType, name, dialect) : undefined,
      open,
      close: end,
      closeAll: end + close,
      before,
      beforeAndOpen: before + open,
    };
    before = field.close;
    return field;
  });
  const nothingOpen = { close: '', closeAll: close };
  return (plain) => {
    let text = attributes.length > 0 ? `<${tag}` : '';
    for (const { name, start: opening } of attributes) {
      const value = member(plain, name);
      if (value !== undefined && value !== null) text += `${opening}${escapeAttribute(toText(value, dialect))}"`;
    }
    let last = start;
    for (const field of fields) {
      const value = member(plain, field.name);
      if (value === undefined || (field.isAttribute && value !== null)) continue;
      if (field.write || value === null) {
        text += last.close + (field.write ? field.write(value) : build(field.name, value));
        last = nothingOpen;
      } else {
        text += last.close === field.before ? field.beforeAndOpen : last.close + field.open;
        text += escapeText(toText(value, dialect));
        last = field;
      }
    }
    return text + last.closeAll;
  };
}

/** A function here is Object.prototype's, showing through an absent field of the same name. */
function member(plain: unknown, name: string): unknown {
  const value = (plain as Record<string, unknown>)[name];
  return typeof value === 'function' ? undefined : value;
}

function build(name: string, plain: unknown, dialect = UNLOCALIZED): string {
  return builder.build([toTree(name, plain, dialect)]);
}

function toText(plain: unknown, dialect: TextDialect): string {
  return typeof plain === 'string' ? plain : typeof plain === 'number' ? dialect.formatNumber(plain) : String(plain);
}

function toTree(name: string, plain: unknown, dialect: TextDialect): object {
  const tag = name === '__proto__' ? '_x005F__proto__' : encodeName(name);
  if (plain === null) return { [tag]: [], ':@': NIL };
  if (typeof plain !== 'object') return { [tag]: [{ '#text': escapeText(toText(plain, dialect)) }] };
  if (Array.isArray(plain)) return { [tag]: plain.map((each) => toTree(ITEM, each, dialect)) };
  return { [tag]: Object.entries(plain).map(([key, value]) => toTree(key, value, dialect)) };
}

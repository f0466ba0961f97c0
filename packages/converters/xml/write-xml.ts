import XMLBuilder from 'fast-xml-builder';
import { TextDialect, type BodyType } from '#core/public';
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
  const build: ElementWriter = (plain) => builder.build([toTree(name, plain)]);
  if (type.kind === 'any') return build;
  const tag = encodeName(name);
  const [open, close] = [`<${tag}>`, `</${tag}>`];
  // Made at the first use, because a field or an item may lead back to this type.
  let content: ElementWriter | undefined;
  if (type.kind === 'model')
    return (plain) => (plain === null ? build(plain) : (content ??= modelWriter(type, tag, dialect))(plain));
  const { item } = type;
  if (!item) return (plain) => (plain === null ? build(plain) : open + escapeText(toText(plain, dialect)) + close);
  return (plain) => {
    if (plain === null) return build(plain);
    content ??= elementWriter(item, itemName(item), dialect);
    let text = open;
    for (const each of plain as unknown[]) text += content(each);
    return text + close;
  };
}

function modelWriter(type: BodyType, tag: string, dialect: TextDialect): ElementWriter {
  const [open, close] = [`<${tag}>`, `</${tag}>`];
  const fields = type.fields.map(({ name, type: fieldType, xml }) => ({
    name,
    attribute: xml.attribute ? ` ${encodeName(name)}="` : undefined,
    write: elementWriter(fieldType, name, dialect),
  }));
  return (plain) => {
    let attributes = '';
    let children = '';
    for (const { name, attribute, write } of fields) {
      const value = (plain as Record<string, unknown>)[name];
      // A function here is Object.prototype's, showing through an absent field of the same name.
      if (value === undefined || typeof value === 'function') continue;
      if (attribute && value !== null) attributes += `${attribute}${escapeAttribute(toText(value, dialect))}"`;
      else children += write(value);
    }
    return (attributes === '' ? open : `<${tag}${attributes}>`) + children + close;
  };
}

function toText(plain: unknown, dialect: TextDialect): string {
  return typeof plain === 'string' ? plain : typeof plain === 'number' ? dialect.formatNumber(plain) : String(plain);
}

function toTree(name: string, plain: unknown): object {
  const tag = name === '__proto__' ? '_x005F__proto__' : encodeName(name);
  if (plain === null) return { [tag]: [], ':@': NIL };
  if (typeof plain !== 'object') return { [tag]: [{ '#text': escapeText(toText(plain, UNLOCALIZED)) }] };
  if (Array.isArray(plain)) return { [tag]: plain.map((each) => toTree(ITEM, each)) };
  return { [tag]: Object.entries(plain).map(([key, value]) => toTree(key, value)) };
}

// Prepares a function for each type that writes its values as XML. Names, namespaces and
// indentation are worked out once, so that writing a value mostly joins strings.
import { TextDialect, type BodyField, type BodyType, type XmlFieldOptions } from '#core/public';
import {
  ANY_NAMESPACE,
  DEFAULT_ITEM_NAME,
  effectiveNamespace,
  itemElement,
  elementOfType,
  xmlOptionsWithin,
  type ElementName,
  type Namespace,
} from '#internal';
import { isCompound } from '../shared/is-compound';
import type { Tags, WriteContext } from './write-context';
import {
  createModelWriter,
  fieldValueOf,
  formatScalar,
  type FieldWriter,
  type MarkupWriter,
} from './write-model';
import { escapeText } from './xml-syntax';

/** Names a value's element. It takes the type, since each member of a `oneOf` may have its own. */
type ElementNamer = (type: BodyType) => Pick<ElementName, 'name' | 'namespace'>;

/** Numbers in an `Object` are read back as text, so they keep their decimal point in any locale. */
const UNLOCALIZED_DIALECT = new TextDialect({ exponents: false });

export function createRootWriter(type: BodyType, context: WriteContext): MarkupWriter {
  return createElementWriter(type, rootElementOf, context);
}

/** For a list whose items come one by one: the root's tags, and a writer for what goes between. */
export function createStreamWriter(
  list: BodyType,
  context: WriteContext,
): { rootTags: Tags; writeItem: MarkupWriter } {
  const root = rootElementOf(list);
  const rootTags = context.tagsOf(root.name, root.namespace);
  return { rootTags, writeItem: createItemWriter(list, {}, root.namespace, rootTags.childContext) };
}

function rootElementOf(type: BodyType): ElementName {
  return elementOfType(type, type.name, ANY_NAMESPACE);
}

/** The writer is prepared on first use, because a field or an item may lead back to its type. */
function createElementWriter(
  type: BodyType,
  elementOf: ElementNamer,
  context: WriteContext,
  fieldOptions: XmlFieldOptions = {},
): MarkupWriter {
  let writeNonNull: MarkupWriter | undefined;
  let nilElement: string | undefined;

  return (plain) => {
    if (plain !== null) {
      writeNonNull ??= createNonNullWriter(type, elementOf, context, fieldOptions);
      return writeNonNull(plain);
    }

    if (nilElement === undefined) {
      const element = elementOf(type);
      nilElement = context.tagsOf(element.name, element.namespace).nilElement;
    }
    return nilElement;
  };
}

function createNonNullWriter(
  type: BodyType,
  elementOf: ElementNamer,
  context: WriteContext,
  fieldOptions: XmlFieldOptions,
): MarkupWriter {
  const element = elementOf(type);
  const namespace = element.namespace;
  const tags = context.tagsOf(element.name, namespace);

  if (!isCompound(type)) return createScalarWriter(tags, context.dialect);
  if (type.members) return createUnionWriter(type, elementOf, context);

  if (type.kind === 'model') {
    const modelNamespace = effectiveNamespace(type.xml, namespace);
    return createModelWriter(type, tags, context, (field, fieldContext) =>
      createFieldWriter(field, modelNamespace, fieldContext),
    );
  }

  if (type.item) {
    const writeItem = createItemWriter(type, fieldOptions, namespace, tags.childContext);
    return wrapInElement(tags, context, createSequenceWriter(writeItem));
  }

  // A map whose values declare no XML options is written by its data alone, like an `Object`.
  if (type.values && hasXmlOptions(type)) {
    const writeEntries = createEntriesWriter(type.values, namespace, tags.childContext);
    return wrapInElement(tags, context, writeEntries);
  }

  const dialect = type.is(Object) ? UNLOCALIZED_DIALECT : context.dialect;
  return (plain) => writeUntyped(plain, element.name, namespace, context, dialect);
}

function hasXmlOptions(type: BodyType): boolean {
  return xmlOptionsWithin(type).some((options) => Object.keys(options).length > 0);
}

function createScalarWriter({ unclosedStart, end }: Tags, dialect: TextDialect): MarkupWriter {
  const startTag = `${unclosedStart}>`;
  return (plain) => startTag + escapeText(formatScalar(plain, dialect)) + end;
}

function createUnionWriter(
  { members, discriminator = '' }: BodyType,
  elementOf: ElementNamer,
  context: WriteContext,
): MarkupWriter {
  const writers = new Map<string, MarkupWriter>();
  for (const [discriminatorValue, member] of members ?? []) {
    writers.set(discriminatorValue, createElementWriter(member, elementOf, context));
  }

  return (plain) => {
    const writeMember = writers.get(String(fieldValueOf(plain, discriminator)));
    return writeMember ? writeMember(plain) : '';
  };
}

function createFieldWriter(
  field: BodyField,
  modelNamespace: Namespace,
  context: WriteContext,
): FieldWriter {
  const { type, xml } = field;
  if (xml.text) return { startTag: '', endTag: '', write: () => '' };

  const element = {
    name: xml.name ?? field.name,
    namespace: effectiveNamespace(xml, modelNamespace),
  };
  const { unclosedStart, end, nilElement } = context.tagsOf(element.name, element.namespace);

  // In an unwrapped list, each item has the field's own element.
  if (xml.wrapped === false) {
    const writeItem = createElementWriter(type.item as BodyType, () => element, context);
    const writeItems = createSequenceWriter(writeItem);
    const write: MarkupWriter = (plain) => (plain === null ? nilElement : writeItems(plain));
    return { startTag: '', endTag: '', write };
  }

  const write = createElementWriter(type, () => element, context, xml);
  return { startTag: `${unclosedStart}>`, endTag: end, write };
}

function createItemWriter(
  list: BodyType,
  fieldOptions: XmlFieldOptions,
  listNamespace: Namespace,
  context: WriteContext,
): MarkupWriter {
  const elementOf: ElementNamer = (item) => itemElement(list, item, fieldOptions, listNamespace);
  return createElementWriter(list.item as BodyType, elementOf, context);
}

/** Writes a list's items one after another, with no element around them. */
function createSequenceWriter(writeItem: MarkupWriter): MarkupWriter {
  return (plain) => {
    let markup = '';
    for (const item of plain as unknown[]) markup += writeItem(item);
    return markup;
  };
}

/** Writes a map's entries, each as an element that is named by its key. */
function createEntriesWriter(
  valueType: BodyType,
  namespace: Namespace,
  context: WriteContext,
): MarkupWriter {
  const writeEntry = ([key, value]: [string, unknown]): string => {
    const write = createElementWriter(valueType, () => ({ name: key, namespace }), context);
    return write(value);
  };
  return (plain) => {
    const entries = Object.entries(plain as object);
    return entries.map(writeEntry).join('');
  };
}

/** Puts an element around what `writeChildren` writes. An empty element stays on one line. */
function wrapInElement(
  { unclosedStart, end }: Tags,
  { lineBreak }: WriteContext,
  writeChildren: MarkupWriter,
): MarkupWriter {
  const startTag = `${unclosedStart}>`;
  const endOnNewLine = lineBreak + end;

  return (plain) => {
    const children = writeChildren(plain);
    return startTag + children + (children === '' ? end : endOnNewLine);
  };
}

/** Writes data by its own structure: keys name the elements, and a list's items are `<item>`. */
function writeUntyped(
  plain: unknown,
  name: string,
  namespace: Namespace,
  context: WriteContext,
  dialect: TextDialect,
): string {
  const { unclosedStart, end, nilElement, childContext } = context.tagsOf(name, namespace);
  if (plain === null) return nilElement;
  if (typeof plain !== 'object') {
    return `${unclosedStart}>${escapeText(formatScalar(plain, dialect))}${end}`;
  }

  let children = '';
  if (Array.isArray(plain)) {
    for (const item of plain) {
      children += writeUntyped(item, DEFAULT_ITEM_NAME, namespace, childContext, dialect);
    }
  } else {
    for (const [key, value] of Object.entries(plain)) {
      children += writeUntyped(value, key, namespace, childContext, dialect);
    }
  }

  const lineBreak = children === '' ? '' : context.lineBreak;
  return `${unclosedStart}>${children}${lineBreak}${end}`;
}

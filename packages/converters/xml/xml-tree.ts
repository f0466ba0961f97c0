import { XMLParser } from 'fast-xml-parser';
import type { Fragment } from './xml-framer';
import type { XmlNode } from './xml-node';
import {
  decodeName,
  decodeReferences,
  normalizeWhitespace,
  XML_NAMESPACE,
  XSI_NAMESPACE,
} from './xml-syntax';

/** An element while the tree is being built. */
interface MutableElement extends XmlNode {
  text: string;
  children: XmlNode[] | undefined;
  attributes: XmlNode[] | undefined;
  reservedAttributes: XmlNode[] | undefined;
}

/** The namespace declarations of one element, linked to those of its ancestors. */
interface NamespaceBindings {
  /** The prefix `''` stands for the default namespace. */
  readonly urisByPrefix: ReadonlyMap<string, string>;
  readonly parent: NamespaceBindings | undefined;
  /** The namespace of an element with no prefix, whether declared here or inherited. */
  readonly defaultUri: string;
}

/**
 * A node as fast-xml-parser gives it. `<a id="1">hi</a>` is
 * `{ a: [{ '#text': 'hi' }], ':@': { '@id': '1' } }`.
 */
type ParsedNode = Record<string, unknown>;
type ParsedAttributes = Readonly<Record<string, string>>;

const TEXT_KEY = '#text';
const CDATA_KEY = '#cdata';
const ATTRIBUTES_KEY = ':@';

/** The prefixes that a document may use without declaring them. */
const PREDEFINED_BINDINGS: NamespaceBindings = {
  urisByPrefix: new Map([
    ['xml', XML_NAMESPACE],
    ['xsi', XSI_NAMESPACE],
  ]),
  parent: undefined,
  defaultUri: '',
};

// Every option that would interpret a value is off, because the declared type does that.
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: CDATA_KEY,
  trimValues: false,
  parseTagValue: false,
  processEntities: false,
  jPath: false,
  maxNestedTags: Infinity,
  // The parser refuses or renames an element such as `<constructor>`. A leading colon gets it
  // through, and `startElement` drops the colon as an empty prefix.
  transformTagName: (name): string => (isBuiltInProperty(name) ? `:${name}` : name),
});

/**
 * A document that grows fragment by fragment. fast-xml-parser's own tree has no lines and no
 * namespaces, and takes several times the memory, so it lives for one fragment only.
 */
export class XmlTree {
  /** The latest element at each depth. Index 0 stands for the document, and 1 is the root. */
  private readonly elementsByDepth: MutableElement[] = [createElement('', '', 0)];
  private readonly bindingsByDepth: NamespaceBindings[] = [PREDEFINED_BINDINGS];
  /** The lines of the current fragment's start tags, and how many of them have been used. */
  private startTagLines: readonly number[] = [];
  private startTagIndex = 0;
  /** How many elements are open after the latest fragment. */
  private openCount = 0;

  get root(): XmlNode | undefined {
    return this.elementsByDepth[1];
  }

  add({ markup, startTagLines, depthBefore, minDepth, depthAfter }: Fragment): void {
    this.startTagLines = startTagLines;
    this.startTagIndex = 0;
    this.openCount = depthAfter;
    if (markup === '') return;

    // The parser needs balanced tags and one root. `<_>` stands in for each missing tag, and one
    // more goes around the whole: `12</a><b>` is parsed as `<_><_>12</a><b></_></_>`.
    const resumedCount = depthBefore - minDepth;
    const unclosedCount = depthAfter - minDepth;
    const document = '<_>'.repeat(resumedCount + 1) + markup + '</_>'.repeat(unclosedCount + 1);

    const [wrapper] = parser.parse(document) as [{ _: ParsedNode[] }];
    this.addContent(minDepth, wrapper._, resumedCount);
  }

  /** Removes the root's complete children and returns them. The space between them is dropped. */
  takeCompleteChildren(): XmlNode[] {
    const root = this.elementsByDepth[1];
    if (!root) return [];

    root.text = root.text.trimStart();
    const { children } = root;
    if (!children) return [];

    const isLastChildOpen = this.openCount > 1;
    return children.splice(0, isLastChildOpen ? children.length - 1 : children.length);
  }

  /**
   * Adds parsed content to the element at `depth`. For `resumedCount` levels down, the first node
   * is a stand-in that continues an element of an earlier fragment.
   */
  private addContent(depth: number, content: readonly ParsedNode[], resumedCount: number): void {
    const parent = this.elementsByDepth[depth] as MutableElement;

    for (const node of content) {
      for (const key in node) {
        if (key === ATTRIBUTES_KEY) continue;

        if (key === TEXT_KEY) {
          if (depth > 0) parent.text += decodeReferences(node[key] as string);
        } else if (key === CDATA_KEY) {
          parent.text += (node[key] as [ParsedNode])[0][TEXT_KEY] as string;
        } else if (resumedCount > 0 && node === content[0]) {
          this.addContent(depth + 1, node[key] as ParsedNode[], resumedCount - 1);
        } else {
          this.startElement(depth + 1, key, node[ATTRIBUTES_KEY] as ParsedAttributes | undefined);
          this.addContent(depth + 1, node[key] as ParsedNode[], 0);
        }
      }
    }
  }

  private startElement(
    depth: number,
    qualifiedName: string,
    attributes: ParsedAttributes | undefined,
  ): void {
    const inherited = this.bindingsByDepth[depth - 1] as NamespaceBindings;
    const bindings = attributes ? bindingsOf(attributes, inherited) : inherited;

    const colon = qualifiedName.indexOf(':');
    const name = decodeName(qualifiedName.slice(colon + 1));
    const namespaceUri =
      colon > 0 ? resolvePrefix(qualifiedName.slice(0, colon), bindings) : bindings.defaultUri;
    const line = this.startTagLines[this.startTagIndex] as number;
    this.startTagIndex++;

    const element = createElement(name, namespaceUri, line);
    if (attributes) addAttributes(element, attributes, bindings);

    const parent = this.elementsByDepth[depth - 1] as MutableElement;
    parent.children = append(parent.children, element);
    this.elementsByDepth[depth] = element;
    this.bindingsByDepth[depth] = bindings;
  }
}

function createElement(name: string, namespaceUri: string, line: number): MutableElement {
  return {
    name,
    namespaceUri,
    line,
    text: '',
    children: undefined,
    attributes: undefined,
    reservedAttributes: undefined,
  };
}

/** Starts a list as `[node]`, because on a `push` to an empty array V8 makes room for 17 items. */
function append(nodes: XmlNode[] | undefined, node: XmlNode): XmlNode[] {
  if (!nodes) return [node];

  nodes.push(node);
  return nodes;
}

function isNamespaceDeclaration(key: string): boolean {
  return key === '@xmlns' || key.startsWith('@xmlns:');
}

/** The bindings inside an element. One that declares no namespace shares those of its parent. */
function bindingsOf(attributes: ParsedAttributes, parent: NamespaceBindings): NamespaceBindings {
  let urisByPrefix: Map<string, string> | undefined;
  for (const key in attributes) {
    if (!isNamespaceDeclaration(key)) continue;

    const prefix = key.slice('@xmlns:'.length);
    urisByPrefix ??= new Map();
    urisByPrefix.set(prefix, decodeAttributeValue(attributes[key] as string));
  }

  if (!urisByPrefix) return parent;
  return { urisByPrefix, parent, defaultUri: urisByPrefix.get('') ?? parent.defaultUri };
}

/** A prefix that was never declared is no error. It stands for a namespace of its own. */
function resolvePrefix(prefix: string, bindings: NamespaceBindings | undefined): string {
  if (!bindings) return `${prefix}:`;
  return bindings.urisByPrefix.get(prefix) ?? resolvePrefix(prefix, bindings.parent);
}

function addAttributes(
  element: MutableElement,
  attributes: ParsedAttributes,
  bindings: NamespaceBindings,
): void {
  for (const key in attributes) {
    if (isNamespaceDeclaration(key)) continue;

    // The key is `@name` or `@prefix:name`. With no prefix, an attribute is in no namespace.
    const colon = key.indexOf(':');
    const prefix = colon < 0 ? '' : key.slice('@'.length, colon);
    const name = decodeName(key.slice(colon < 0 ? '@'.length : colon + 1));
    const namespaceUri = prefix === '' ? '' : resolvePrefix(prefix, bindings);
    const text = decodeAttributeValue(attributes[key] as string);
    const attribute = { name, namespaceUri, line: element.line, text };

    const isReserved =
      prefix === 'xsi' || namespaceUri === XML_NAMESPACE || namespaceUri === XSI_NAMESPACE;
    if (isReserved) element.reservedAttributes = append(element.reservedAttributes, attribute);
    else element.attributes = append(element.attributes, attribute);
  }
}

function decodeAttributeValue(raw: string): string {
  const normalized = /[\t\n]/.test(raw) ? normalizeWhitespace(raw) : raw;
  return decodeReferences(normalized);
}

function isBuiltInProperty(name: string): boolean {
  // `valueOf` is the shortest of them. Checking the length spares most names a costly look-up.
  if (name.length < 'valueOf'.length) return false;
  return name in Object.prototype || name === 'prototype';
}

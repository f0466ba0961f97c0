import { XMLParser } from 'fast-xml-parser';
import type { Piece } from './xml-framer';
import {
  decodeName,
  decodeReferences,
  SCHEMA_INSTANCE,
  withSpaces,
  XML_NAMESPACE,
} from './xml-syntax';

/** An element, or an attribute as an element with only text: a field may be either. */
export interface XmlNode {
  /** Without its prefix. */
  readonly name: string;
  /** `''` for none. */
  readonly namespace: string;
  readonly line: number;
  readonly text: string;
  readonly children?: readonly XmlNode[];
  readonly attributes?: readonly XmlNode[];
  /** The attributes of `xml:` and `xsi:`, which are data only to a field that names their namespace. */
  readonly notes?: readonly XmlNode[];
}

interface Element extends XmlNode {
  text: string;
  children: XmlNode[] | undefined;
  attributes: XmlNode[] | undefined;
  notes: XmlNode[] | undefined;
}

/** The namespaces that one element declares, by their prefixes. The default one has `''`. */
interface Scope {
  readonly own: ReadonlyMap<string, string>;
  readonly outer: Scope | undefined;
  readonly unprefixed: string;
}

/** The parser's form: one key for the name, and `:@` for any attributes. */
type Parsed = Record<string, unknown>;
type RawAttributes = Readonly<Record<string, string>>;

const [TEXT, CDATA, ATTRIBUTES] = ['#text', '#cdata', ':@'];
const NONE: readonly XmlNode[] = [];
const OUTERMOST: Scope = {
  own: new Map([
    ['xml', XML_NAMESPACE],
    ['xsi', SCHEMA_INSTANCE],
  ]),
  outer: undefined,
  unprefixed: '',
};

// Everything that would interpret a value is off: the declared type does that.
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: CDATA,
  trimValues: false,
  parseTagValue: false,
  processEntities: false,
  jPath: false,
  maxNestedTags: Infinity,
  // It refuses or renames names such as `constructor`. With a colon, which is dropped later, they pass.
  transformTagName: (name): string => (isInherited(name) ? `:${name}` : name),
});

export const childrenOf = (node: XmlNode): readonly XmlNode[] => node.children ?? NONE;
export const attributesOf = (node: XmlNode): readonly XmlNode[] => node.attributes ?? NONE;

/** `xsi:nil="true"`. */
export function isNil({ notes }: XmlNode): boolean {
  return (
    notes?.some(({ name, text }) => name === 'nil' && (text === 'true' || text === '1')) ?? false
  );
}

/**
 * A document that grows piece by piece. The parser's own tree has no lines and no namespaces, and takes several times
 * the memory, so it lives for one piece only.
 */
export class XmlTree {
  /** The latest element of each level, below one that stands for the document. */
  private readonly open: Element[] = [element('', '', 0)];
  private readonly scopes: Scope[] = [OUTERMOST];
  private lines: readonly number[] = [];
  private nextLine = 0;
  private depth = 0;

  get root(): XmlNode | undefined {
    return this.open[1];
  }

  add({ markup, lines, depthBefore, leastDepth, depthAfter }: Piece): void {
    [this.lines, this.nextLine, this.depth] = [lines, 0, depthAfter];
    if (markup === '') return;
    // Stand-ins for the open elements make the piece a document of its own.
    const reopened = depthBefore - leastDepth;
    const document =
      '<_>'.repeat(reopened + 1) + markup + '</_>'.repeat(depthAfter - leastDepth + 1);
    const [outer] = parser.parse(document) as [Parsed];
    this.fill(leastDepth, outer._ as Parsed[], reopened);
  }

  /** Takes the complete children out of the root, and the space between them. */
  takeChildren(): XmlNode[] {
    const root = this.open[1];
    if (!root) return [];
    root.text = root.text.trimStart();
    return root.children?.splice(0, root.children.length - (this.depth > 1 ? 1 : 0)) ?? [];
  }

  /** The first `reopened` levels of `content` go on with elements that are already there. */
  private fill(level: number, content: readonly Parsed[], reopened: number): void {
    const parent = this.open[level] as Element;
    for (const part of content) {
      for (const key in part) {
        if (key === TEXT) parent.text += level > 0 ? decodeReferences(part[key] as string) : '';
        else if (key === CDATA) parent.text += (part[key] as [Parsed])[0][TEXT] as string;
        else if (key !== ATTRIBUTES) {
          const goesOn = reopened > 0 && part === content[0];
          if (!goesOn) this.start(level + 1, key, part[ATTRIBUTES] as RawAttributes | undefined);
          this.fill(level + 1, part[key] as Parsed[], goesOn ? reopened - 1 : 0);
        }
      }
    }
  }

  private start(level: number, tag: string, raw: RawAttributes | undefined): void {
    const outer = this.scopes[level - 1] as Scope;
    const scope = raw ? scopeOf(raw, outer) : outer;
    const colon = tag.indexOf(':');
    const namespace = colon > 0 ? namespaceOf(tag.slice(0, colon), scope) : scope.unprefixed;
    const child = element(
      decodeName(tag.slice(colon + 1)),
      namespace,
      this.lines[this.nextLine++] as number,
    );
    if (raw) addAttributes(child, raw, scope);
    const parent = this.open[level - 1] as Element;
    parent.children = withOneMore(parent.children, child);
    this.open[level] = child;
    this.scopes[level] = scope;
  }
}

function element(name: string, namespace: string, line: number): Element {
  return {
    name,
    namespace,
    line,
    text: '',
    children: undefined,
    attributes: undefined,
    notes: undefined,
  };
}

/** A first `push` would make room for 17. */
function withOneMore(nodes: XmlNode[] | undefined, node: XmlNode): XmlNode[] {
  nodes?.push(node);
  return nodes ?? [node];
}

function isDeclaration(key: string): boolean {
  return key === '@xmlns' || key.startsWith('@xmlns:');
}

function scopeOf(raw: RawAttributes, outer: Scope): Scope {
  let own: Map<string, string> | undefined;
  for (const key in raw) {
    if (isDeclaration(key))
      (own ??= new Map()).set(key.slice('@xmlns:'.length), valueOf(raw[key] as string));
  }
  return own ? { own, outer, unprefixed: own.get('') ?? outer.unprefixed } : outer;
}

/** A prefix that was never declared stands for a namespace of its own. */
function namespaceOf(prefix: string, scope: Scope | undefined): string {
  return scope ? (scope.own.get(prefix) ?? namespaceOf(prefix, scope.outer)) : `${prefix}:`;
}

function addAttributes(owner: Element, raw: RawAttributes, scope: Scope): void {
  for (const key in raw) {
    if (isDeclaration(key)) continue;
    const colon = key.indexOf(':');
    const prefix = colon > 1 ? key.slice(1, colon) : '';
    const namespace = prefix && namespaceOf(prefix, scope);
    const name = decodeName(key.slice(Math.max(colon, 0) + 1));
    const attribute = { name, namespace, line: owner.line, text: valueOf(raw[key] as string) };
    if (prefix === 'xsi' || namespace === XML_NAMESPACE || namespace === SCHEMA_INSTANCE)
      owner.notes = withOneMore(owner.notes, attribute);
    else owner.attributes = withOneMore(owner.attributes, attribute);
  }
}

function valueOf(raw: string): string {
  return decodeReferences(/[\t\n]/.test(raw) ? withSpaces(raw) : raw);
}

/** The length spares most names a costly look-up. */
function isInherited(name: string): boolean {
  return name.length >= 'valueOf'.length && (name in Object.prototype || name === 'prototype');
}

import { XMLParser } from 'fast-xml-parser';
import type { Limits } from '#core/public';
import { checkWellFormed } from './well-formed';
import { decodeName, decodeReferences, SCHEMA_INSTANCE } from './xml-syntax';

/** An element, or an attribute as an element with only text: a field may be either. */
export interface XmlNode {
  /** Without its prefix. */
  readonly name: string;
  readonly attributes: readonly XmlNode[];
  readonly children: readonly XmlNode[];
  readonly text: string;
  /** `xsi:nil="true"`. */
  readonly nil: boolean;
  /** The element's place among the document's elements. */
  readonly ordinal: number;
}

export interface XmlDocument {
  readonly root: XmlNode;
  readonly lineOf: (node: XmlNode) => number;
}

/** The parser's form: one key for the name, and `:@` for any attributes. */
type Parsed = Record<string, unknown>;

const [TEXT, CDATA, ATTRIBUTES] = ['#text', '#cdata', ':@'];
const NONE: readonly XmlNode[] = [];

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
  // It refuses or renames names such as `constructor`. With a prefix, which is dropped later, they pass.
  transformTagName: (name): string => (isInherited(name) ? `_:${name}` : name),
});

export function parseXml(text: string, limits: Limits): XmlDocument {
  const { markup, lineOf } = checkWellFormed(text, limits);
  const [root] = new TreeBuilder().node('', parser.parse(markup) as Parsed[], undefined).children;
  return { root: root as XmlNode, lineOf: (node) => lineOf(node.ordinal) };
}

class TreeBuilder {
  private ordinal = -1;
  /** Attributes under these prefixes describe the document, and are no data. */
  private readonly reserved = new Set(['xmlns', 'xml', 'xsi']);

  node(name: string, content: Parsed[], rawAttributes: Record<string, string> | undefined): XmlNode {
    const ordinal = this.ordinal++;
    const { attributes, nil } = rawAttributes
      ? this.attributes(rawAttributes, ordinal)
      : { attributes: NONE, nil: false };
    let children: XmlNode[] | undefined;
    let text = '';
    for (const part of content) {
      for (const key in part) {
        if (key === TEXT) text += decodeReferences(part[key] as string);
        else if (key === CDATA) text += (part[key] as [Parsed])[0][TEXT] as string;
        else if (key !== ATTRIBUTES) {
          (children ??= []).push(
            this.node(localName(key), part[key] as Parsed[], part[ATTRIBUTES] as typeof rawAttributes),
          );
        }
      }
    }
    return { name, attributes, children: children ?? NONE, text, nil, ordinal };
  }

  private attributes(raw: Record<string, string>, ordinal: number): Pick<XmlNode, 'attributes' | 'nil'> {
    const entries = Object.entries(raw);
    for (const [key, value] of entries)
      if (key.startsWith('@xmlns:') && value === SCHEMA_INSTANCE) this.reserved.add(key.slice(7));
    const attributes: XmlNode[] = [];
    let nil = false;
    for (const [key, value] of entries) {
      const name = localName(key.slice(1));
      const prefix = key.includes(':') ? key.slice(1, key.indexOf(':')) : '';
      // §3.3.3: a literal tab or line break in an attribute is a space.
      const text = decodeReferences(value.replace(/[\t\n]/g, ' '));
      if (this.reserved.has(prefix)) nil ||= name === 'nil' && (text === 'true' || text === '1');
      else if (key !== '@xmlns') attributes.push({ name, attributes: NONE, children: NONE, text, nil: false, ordinal });
    }
    return { attributes, nil };
  }
}

/** The length spares most names a costly look-up. */
function isInherited(name: string): boolean {
  return name.length >= 'valueOf'.length && (name in Object.prototype || name === 'prototype');
}

function localName(name: string): string {
  return decodeName(name.slice(name.indexOf(':') + 1));
}

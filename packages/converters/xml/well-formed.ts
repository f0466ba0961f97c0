import { LimitError, ReadError, type Limits } from '#core/public';
import { lineFinder } from '../shared/line-finder';
import { quote } from '../shared/quote';
import { FORBIDDEN, NAME, resolveReference } from './xml-syntax';

const S = '[ \\t\\n]';
const pseudoAttribute = (name: string, value: string): string => `${S}+${name}${S}*=${S}*(?:"${value}"|'${value}')`;
const DECLARATION = new RegExp(
  `<\\?xml${pseudoAttribute('version', '1\\.\\d+')}(?:${pseudoAttribute('encoding', '[A-Za-z][\\w.-]*')})?` +
    `(?:${pseudoAttribute('standalone', '(?:yes|no)')})?${S}*\\?>`,
  'y',
);
const A_NAME = new RegExp(NAME, 'y');
const ATTRIBUTE = new RegExp(`${S}+(${NAME})${S}*=${S}*(?:"[^<"]*"|'[^<']*')`, 'y');
const TAG_END = new RegExp(`${S}*/?>`, 'y');
const END_TAG_END = new RegExp(`${S}*>`, 'y');
const REFERENCE = /&(#?[\w.:-]+);/y;

export interface CheckedXml {
  /** The document without its declaration, comments and processing instructions. */
  readonly markup: string;
  /** The line on which the nth element starts. */
  readonly lineOf: (element: number) => number;
}

/**
 * Holds a document to XML 1.0's well-formedness rules, less the DOCTYPE. fast-xml-parser and its validator let
 * through faults that change values, such as a cut-off document, a second root or an undefined entity.
 */
export function checkWellFormed(document: string, limits: Limits): CheckedXml {
  return new Check(document.includes('\r') ? document.replace(/\r\n?/g, '\n') : document, limits).run();
}

class Check {
  private at = 0;
  private readonly open: string[] = [];
  private readonly starts: number[] = [];
  private readonly kept: string[] = [];
  private keptFrom = 0;
  private readonly lineAt: (offset: number) => number;
  /** Where these next occur, so that neither is searched for twice over the same text. */
  private ampersand = -1;
  private cdataEnd = -1;

  constructor(
    private readonly text: string,
    private readonly limits: Limits,
  ) {
    this.lineAt = lineFinder(text);
  }

  run(): CheckedXml {
    const { text, open, starts } = this;
    const forbidden = text.search(FORBIDDEN);
    if (forbidden >= 0) this.fail(`XML forbids the character ${quote(text.charAt(forbidden))}. Remove it.`, forbidden);
    if (this.skip(DECLARATION)) this.keptFrom = this.at;
    while (this.characters()) this.markup();
    if (open.length > 0)
      this.fail(`The document ends before <${open.at(-1)?.slice(0, 40)}> is closed. Send all of it.`);
    if (starts.length === 0) this.fail('The document has no root element. Send XML.');
    return {
      markup: this.kept.join('') + text.slice(this.keptFrom),
      lineOf: (element) => this.lineAt(starts[element] ?? 0),
    };
  }

  /** Checks the text up to the next `<`, and tells whether there is one. */
  private characters(): boolean {
    const { text, at } = this;
    const end = this.find('<', at);
    if (end === at) return end < text.length;
    const stray = this.open.length === 0 ? text.slice(at, end).search(/[^ \t\n]/) : -1;
    if (stray >= 0)
      this.fail(
        `Found ${quote(text.slice(at + stray, end))} outside the root element. Send XML with one root.`,
        at + stray,
      );
    if (this.cdataEnd < at) this.cdataEnd = this.find(']]>', at);
    if (this.cdataEnd < end) this.fail('Text may not contain "]]>". Write the > as &gt;.', this.cdataEnd);
    this.references(at, end);
    this.at = end;
    return end < text.length;
  }

  private references(start: number, end: number): void {
    if (this.ampersand < start) this.ampersand = this.find('&', start);
    for (; this.ampersand < end; this.ampersand = this.find('&', this.ampersand + 1)) {
      REFERENCE.lastIndex = this.ampersand;
      const [reference, name] = REFERENCE.exec(this.text) ?? [];
      if (reference === undefined) this.fail('Found a bare "&". Write it as &amp;.', this.ampersand);
      if (resolveReference(name as string) !== undefined) continue;
      this.fail(
        `The entity or reference ${quote(reference)} is undefined in XML. Write the character itself.`,
        this.ampersand,
      );
    }
  }

  private markup(): void {
    const { text, at } = this;
    const kind = text[at + 1];
    if (kind === '/') this.endTag();
    else if (kind === '?') this.instruction();
    else if (kind !== '!') this.startTag();
    else if (text.startsWith('<!--', at)) {
      const end = this.closing('--', at + 4, 'comment');
      if (text[end] !== '>') this.fail('A comment may not contain "--". Remove one hyphen.', end);
      this.drop(at, end + 1);
    } else if (text.startsWith('<![CDATA[', at) && this.open.length > 0)
      this.at = this.closing(']]>', at + 9, 'CDATA section');
    else if (text.slice(at, at + 9).toUpperCase() === '<!DOCTYPE')
      this.fail('A DOCTYPE is not accepted. Remove it, and write out its entities.');
    else this.unexpected('a comment, or CDATA inside an element');
  }

  private startTag(): void {
    const start = this.at++;
    const name = this.name();
    if (this.open.length === 0 && this.starts.length > 0)
      this.fail('Found a second root element. Put one element around both.', start);
    // The innermost element holds a value, which is no level in other formats either.
    if (this.open.length > this.limits.depth) throw new LimitError('depth', this.limits.depth, this.lineAt(start));
    this.starts.push(start);
    if (this.text[this.at] === '>') this.at++;
    else this.attributes();
    if (this.text[this.at - 2] !== '/') this.open.push(name);
  }

  private attributes(): void {
    const start = this.at;
    const names = new Set<string>();
    while (!this.skip(TAG_END)) {
      ATTRIBUTE.lastIndex = this.at;
      const name = ATTRIBUTE.exec(this.text)?.[1] ?? this.unexpected('> or an attribute such as name="value"');
      if (names.has(name)) this.fail(`The attribute ${quote(name)} is given twice. Keep one.`);
      if (names.add(name).size > this.limits.fields)
        throw new LimitError('fields', this.limits.fields, this.lineAt(start));
      this.at = ATTRIBUTE.lastIndex;
    }
    this.references(start, this.at);
  }

  private endTag(): void {
    const start = this.at;
    const name = this.open.pop();
    if (name !== undefined && this.text.startsWith(name, start + 2)) {
      this.at += name.length + 2;
      if (this.text[this.at] === '>' ? ++this.at : this.skip(END_TAG_END)) return;
    }
    this.at = start;
    this.unexpected(name === undefined ? 'no more closing tags' : `</${name.slice(0, 40)}>`);
  }

  private instruction(): void {
    const start = this.at;
    this.at += 2;
    if (this.name().toLowerCase() === 'xml') {
      this.fail('The XML declaration must stand at the very start, as <?xml version="1.0" encoding="UTF-8"?>.', start);
    }
    if (!/^(?:[ \t\n]|\?>)/.test(this.text.slice(this.at, this.at + 2))) this.unexpected('a space or ?>');
    this.drop(start, this.closing('?>', this.at, 'processing instruction'));
  }

  private name(): string {
    const start = this.at;
    return this.skip(A_NAME) ? this.text.slice(start, this.at) : this.unexpected('a name (in text, write < as &lt;)');
  }

  private drop(start: number, end: number): void {
    this.kept.push(this.text.slice(this.keptFrom, start));
    this.keptFrom = this.at = end;
  }

  /** The offset after a construct's closing mark. */
  private closing(mark: string, from: number, what: string): number {
    const at = this.text.indexOf(mark, from);
    return at < 0 ? this.fail(`This ${what} is never closed. Send all of the document.`) : at + mark.length;
  }

  private find(mark: string, from: number): number {
    const at = this.text.indexOf(mark, from);
    return at < 0 ? this.text.length : at;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private unexpected(expected: string): never {
    const found = this.text.slice(this.at, this.at + 20);
    return this.fail(
      `Expected ${expected}, but ${found ? `found ${quote(found)}` : 'the document ends'}. Send well-formed XML.`,
    );
  }

  private fail(message: string, offset = this.at): never {
    throw new ReadError(message, { line: this.lineAt(offset) });
  }
}

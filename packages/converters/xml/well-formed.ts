// XML 1.0's well-formedness rules for one construct at a time. fast-xml-parser and its validator let through faults
// that change values, such as an undefined entity. Each check moves the cursor past its construct, or throws.
import { LimitError } from '#core/public';
import { quote } from '#internal';
import type { Cursor } from './cursor';
import { A_NAME, ATTRIBUTE, DECLARATION, DOCTYPE, END_TAG_END, REFERENCE, TAG_END } from './markup';
import { resolveReference } from './xml-syntax';

const GREATER_THAN = 62;

export function checkText(cursor: Cursor, end: number): void {
  const cdataEnd = cursor.nextCdataEnd(cursor.at);
  checkReferences(cursor, cursor.at, Math.min(end, cdataEnd));
  if (cdataEnd < end) cursor.fail('Text may not contain "]]>". Write the > as &gt;.', cdataEnd);
  cursor.at = end;
}

/** For what stands before and after the root. */
export function checkSpace(cursor: Cursor, end: number): void {
  const { text, at } = cursor;
  const stray = text.slice(at, end).search(/[^ \t\n]/);
  if (stray < 0) return void (cursor.at = end);
  const found = quote(text.slice(at + stray, end));
  cursor.fail(`Found ${found} outside the root element. Send XML with one root.`, at + stray);
}

/** Gives the element's name. */
export function checkStartTag(cursor: Cursor, mostAttributes: number): string {
  cursor.at++;
  const name = checkName(cursor);
  if (cursor.text.charCodeAt(cursor.at) === GREATER_THAN) cursor.at++;
  else checkAttributes(cursor, mostAttributes);
  return name;
}

/** `name` is that of the innermost open element. */
export function checkEndTag(cursor: Cursor, name: string | undefined): void {
  const { text, at } = cursor;
  if (name !== undefined && text.startsWith(name, at + 2)) {
    cursor.at += name.length + 2;
    if (text.charCodeAt(cursor.at) === GREATER_THAN) return void cursor.at++;
    if (cursor.skip(END_TAG_END)) return;
  }
  cursor.at = at;
  cursor.unexpected(name === undefined ? 'no more closing tags' : `</${name.slice(0, 40)}>`);
}

export function checkComment(cursor: Cursor): void {
  const end = cursor.closing('--', cursor.at + 4, 'comment');
  if (cursor.text[end] !== '>')
    cursor.fail('A comment may not contain "--". Remove one hyphen.', end);
  cursor.at = end + 1;
}

export function checkCdata(cursor: Cursor): void {
  cursor.at = cursor.closing(']]>', cursor.at + 9, 'CDATA section');
}

export function checkInstruction(cursor: Cursor, startsDocument: boolean): void {
  if (startsDocument && cursor.skip(DECLARATION)) return;
  cursor.at += 2;
  if (checkName(cursor).toLowerCase() === 'xml')
    cursor.fail(
      'The XML declaration must stand at the very start, as <?xml version="1.0" encoding="UTF-8"?>.',
    );
  if (!/^(?:[ \t\n]|\?>)/.test(cursor.text.slice(cursor.at, cursor.at + 2)))
    cursor.unexpected('a space or ?>');
  cursor.at = cursor.closing('?>', cursor.at, 'processing instruction');
}

/** `ignored` says whether one that declares nothing may stand here. */
export function checkDoctype(cursor: Cursor, ignored: boolean, isInPlace: boolean): void {
  const start = cursor.at;
  if (!isInPlace || !cursor.skip(DOCTYPE))
    cursor.fail('A DOCTYPE is not accepted. Remove it, and write out its entities.');
  if (!ignored)
    cursor.fail(
      "A DOCTYPE is not accepted. Remove it. The converter's option doctype: 'ignore' skips it.",
      start,
    );
}

function checkName(cursor: Cursor): string {
  const start = cursor.at;
  if (!cursor.skip(A_NAME)) cursor.unexpected('a name (in text, write < as &lt;)');
  return cursor.text.slice(start, cursor.at);
}

function checkAttributes(cursor: Cursor, most: number): void {
  const start = cursor.at;
  const names = new Set<string>();
  while (!cursor.skip(TAG_END)) {
    ATTRIBUTE.lastIndex = cursor.at;
    const name =
      ATTRIBUTE.exec(cursor.text)?.[1] ??
      cursor.unexpected('> or an attribute such as name="value"');
    if (names.has(name)) cursor.fail(`The attribute ${quote(name)} is given twice. Keep one.`);
    if (names.add(name).size > most) throw new LimitError('fields', most, cursor.lineAt(start));
    cursor.at = ATTRIBUTE.lastIndex;
  }
  checkReferences(cursor, start, cursor.at);
}

function checkReferences(cursor: Cursor, start: number, end: number): void {
  for (let at = cursor.nextAmpersand(start); at < end; at = cursor.nextAmpersand(at + 1)) {
    REFERENCE.lastIndex = at;
    const [reference, name] = REFERENCE.exec(cursor.text) ?? [];
    if (reference === undefined) cursor.fail('Found a bare "&". Write it as &amp;.', at);
    if (resolveReference(name as string) === undefined)
      cursor.fail(
        `The entity or reference ${quote(reference)} is undefined in XML. Write the character itself.`,
        at,
      );
  }
}

// XML 1.0's well-formedness rules, for one construct at a time: a tag, a comment, a run of text and
// so on. They are checked here because fast-xml-parser and its validator accept errors that change
// values, such as an undefined entity. Each check moves the cursor past its construct, or throws.
import { LimitError } from '#core/public';
import { quote } from '#internal';
import type { Cursor } from './cursor';
import {
  ATTRIBUTE,
  CDATA_START,
  COMMENT_START,
  DECLARATION,
  DOCTYPE,
  END_TAG_CLOSE,
  NAME,
  REFERENCE,
  START_TAG_CLOSE,
} from './markup';
import { resolveReference, shortenName } from './xml-syntax';

const GREATER_THAN = '>'.charCodeAt(0);

export function checkText(cursor: Cursor, end: number): void {
  const cdataEnd = cursor.findCdataEnd(cursor.offset);
  checkReferences(cursor, cursor.offset, Math.min(end, cdataEnd));
  if (cdataEnd < end) cursor.fail('Text may not contain "]]>". Write the > as &gt;.', cdataEnd);

  cursor.offset = end;
}

/** Only white space may stand before and after the root element. */
export function checkTextOutsideRoot(cursor: Cursor, end: number): void {
  const { text, offset } = cursor;
  const firstNonBlank = text.slice(offset, end).search(/[^ \t\n]/);
  if (firstNonBlank >= 0) {
    const start = offset + firstNonBlank;
    const found = quote(text.slice(start, end));
    cursor.fail(`Found ${found} outside the root element. Send XML with one root.`, start);
  }

  cursor.offset = end;
}

/** Returns the element's name. */
export function checkStartTag(cursor: Cursor, maxAttributes: number): string {
  cursor.offset += '<'.length;
  const name = checkName(cursor);
  if (!skipGreaterThan(cursor)) checkAttributes(cursor, maxAttributes);
  return name;
}

/** `openName` is the name of the innermost open element, if there is one. */
export function checkEndTag(cursor: Cursor, openName: string | undefined): void {
  if (openName === undefined) cursor.failExpecting('no more closing tags');

  const start = cursor.offset;
  const nameStart = start + '</'.length;
  if (cursor.text.startsWith(openName, nameStart)) {
    cursor.offset = nameStart + openName.length;
    if (skipGreaterThan(cursor) || cursor.skip(END_TAG_CLOSE)) return;
  }

  cursor.offset = start;
  cursor.failExpecting(`</${shortenName(openName)}>`);
}

export function checkComment(cursor: Cursor): void {
  const afterHyphens = cursor.offsetAfter('--', cursor.offset + COMMENT_START.length, 'comment');
  if (cursor.text[afterHyphens] !== '>') {
    cursor.fail('A comment may not contain "--". Remove one hyphen.', afterHyphens);
  }

  cursor.offset = afterHyphens + 1;
}

export function checkCdata(cursor: Cursor): void {
  cursor.offset = cursor.offsetAfter(']]>', cursor.offset + CDATA_START.length, 'CDATA section');
}

/** Checks `<?target …?>`. At the very start of a document, that may be the XML declaration. */
export function checkProcessingInstruction(cursor: Cursor, isDocumentStart: boolean): void {
  if (isDocumentStart && cursor.skip(DECLARATION)) return;

  cursor.offset += '<?'.length;
  const target = checkName(cursor);
  if (target.toLowerCase() === 'xml') {
    cursor.fail(
      'The XML declaration must stand at the very start, ' +
        'as <?xml version="1.0" encoding="UTF-8"?>.',
    );
  }

  const afterTarget = cursor.text.slice(cursor.offset, cursor.offset + '?>'.length);
  if (!/^(?:[ \t\n]|\?>)/.test(afterTarget)) cursor.failExpecting('a space or ?>');

  cursor.offset = cursor.offsetAfter('?>', cursor.offset, 'processing instruction');
}

/**
 * A DOCTYPE passes only if the converter is set to ignore it, it stands where XML allows one, and
 * it declares nothing. The message names the option only if setting it would help.
 */
export function checkDoctype(cursor: Cursor, ignoresDoctype: boolean, isInPlace: boolean): void {
  const start = cursor.offset;
  const isIgnorable = isInPlace && cursor.skip(DOCTYPE);
  if (!isIgnorable) {
    cursor.fail('A DOCTYPE is not accepted. Remove it, and write out its entities.');
  }
  if (!ignoresDoctype) {
    cursor.fail(
      "A DOCTYPE is not accepted. Remove it. The converter's option doctype: 'ignore' skips it.",
      start,
    );
  }
}

/** Most tags close right after their name, which this finds out faster than a pattern does. */
function skipGreaterThan(cursor: Cursor): boolean {
  if (cursor.text.charCodeAt(cursor.offset) !== GREATER_THAN) return false;

  cursor.offset++;
  return true;
}

/** Returns the name. */
function checkName(cursor: Cursor): string {
  const start = cursor.offset;
  if (!cursor.skip(NAME)) cursor.failExpecting('a name (in text, write < as &lt;)');
  return cursor.text.slice(start, cursor.offset);
}

/** Checks the rest of a start tag after its name, including the closing `>` or `/>`. */
function checkAttributes(cursor: Cursor, maxAttributes: number): void {
  const start = cursor.offset;
  const names = new Set<string>();

  while (!cursor.skip(START_TAG_CLOSE)) {
    ATTRIBUTE.lastIndex = cursor.offset;
    const name = ATTRIBUTE.exec(cursor.text)?.[1];
    if (name === undefined) cursor.failExpecting('> or an attribute such as name="value"');
    if (names.has(name)) cursor.fail(`The attribute ${quote(name)} is given twice. Keep one.`);

    names.add(name);
    if (names.size > maxAttributes) {
      throw new LimitError('fields', maxAttributes, cursor.lineAt(start));
    }
    cursor.offset = ATTRIBUTE.lastIndex;
  }

  checkReferences(cursor, start, cursor.offset);
}

/** Every `&` in the range must begin a reference that XML defines. The cursor stays where it is. */
function checkReferences(cursor: Cursor, start: number, end: number): void {
  let ampersand = cursor.findAmpersand(start);
  while (ampersand < end) {
    REFERENCE.lastIndex = ampersand;
    const name = REFERENCE.exec(cursor.text)?.[1];
    if (name === undefined) cursor.fail('Found a bare "&". Write it as &amp;.', ampersand);
    if (resolveReference(name) === undefined) {
      const reference = quote(`&${name};`);
      cursor.fail(
        `The entity or reference ${reference} is undefined in XML. Write the character itself.`,
        ampersand,
      );
    }
    ampersand = cursor.findAmpersand(ampersand + 1);
  }
}

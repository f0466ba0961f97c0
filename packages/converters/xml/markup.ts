// Recognizes XML 1.0's markup in text whose line ends are already `\n`. The exported patterns are
// sticky: they match at their `lastIndex` or not at all.
import { NAME_SOURCE } from './xml-syntax';

export const COMMENT_START = '<!--';
export const CDATA_START = '<![CDATA[';

/** One character of white space, named as in the grammar of XML 1.0 §2.3. */
const S = '[ \\t\\n]';
const LITERAL = `(?:"[^"]*"|'[^']*')`;
const EXTERNAL_ID = `(?:SYSTEM|PUBLIC${S}+${LITERAL})${S}+${LITERAL}`;
const VERSION = pseudoAttributeOf('version', '1\\.\\d+');
const ENCODING = pseudoAttributeOf('encoding', '[A-Za-z][\\w.-]*');
const STANDALONE = pseudoAttributeOf('standalone', '(?:yes|no)');

export const DECLARATION = new RegExp(
  `<\\?xml${VERSION}(?:${ENCODING})?(?:${STANDALONE})?${S}*\\?>`,
  'y',
);
/** Matches only a DOCTYPE with no internal subset, which is where entities would be declared. */
export const DOCTYPE = new RegExp(
  `<!DOCTYPE${S}+${NAME_SOURCE}(?:${S}+${EXTERNAL_ID})?${S}*>`,
  'y',
);
export const NAME = new RegExp(NAME_SOURCE, 'y');
/** Captures the attribute's name. */
export const ATTRIBUTE = new RegExp(`${S}+(${NAME_SOURCE})${S}*=${S}*(?:"[^<"]*"|'[^<']*')`, 'y');
export const START_TAG_CLOSE = new RegExp(`${S}*/?>`, 'y');
export const END_TAG_CLOSE = new RegExp(`${S}*>`, 'y');
/** Captures what stands between `&` and `;`. */
export const REFERENCE = /&(#?[\w.:-]+);/y;

const QUOTE_OR_TAG_CLOSE = /["'>]/g;
const UNFINISHED_REFERENCE = /^&#?[\w.:-]*$/;

/** The source of a pattern for one part of the XML declaration, such as ` version="1.0"`. */
function pseudoAttributeOf(name: string, valueSource: string): string {
  return `${S}+${name}${S}*=${S}*(?:"${valueSource}"|'${valueSource}')`;
}

/** Whether all of the markup that begins at `start` has arrived, so that it can be checked. */
export function isMarkupComplete(text: string, start: number): boolean {
  if (text[start + 1] === '?') return text.includes('?>', start + '<?'.length);
  if (text.startsWith(CDATA_START, start)) return text.includes(']]>', start + CDATA_START.length);
  if (text.startsWith(COMMENT_START, start)) return isCommentComplete(text, start);
  return isTagComplete(text, start);
}

/** The character after the first `--` decides: `>` ends the comment, and any other is an error. */
function isCommentComplete(text: string, start: number): boolean {
  const hyphens = text.indexOf('--', start + COMMENT_START.length);
  return hyphens >= 0 && hyphens + '--'.length < text.length;
}

/** Looks for the tag's `>`. One inside a quoted value, as in `<a b=">"`, doesn't count. */
function isTagComplete(text: string, start: number): boolean {
  let offset = start;
  while (true) {
    QUOTE_OR_TAG_CLOSE.lastIndex = offset;
    const delimiter = QUOTE_OR_TAG_CLOSE.exec(text)?.[0];
    if (delimiter === undefined) return false;
    if (delimiter === '>') return true;

    const closingQuote = text.indexOf(delimiter, QUOTE_OR_TAG_CLOSE.lastIndex);
    if (closingQuote < 0) return false;
    offset = closingQuote + 1;
  }
}

/**
 * How far the character data from `start` on can be checked while more is still to arrive. An
 * ending such as `&am` or `]]` is held back, since it may turn into `&amp;` or `]]>`.
 */
export function findSafeTextEnd(text: string, start: number): number {
  const ampersand = text.lastIndexOf('&');
  const endsInReference = ampersand >= start && UNFINISHED_REFERENCE.test(text.slice(ampersand));
  if (endsInReference) return ampersand;

  if (text.endsWith(']]')) return Math.max(start, text.length - 2);
  if (text.endsWith(']')) return Math.max(start, text.length - 1);
  return text.length;
}

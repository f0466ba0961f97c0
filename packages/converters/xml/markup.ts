// The patterns of XML 1.0's markup, for text whose line ends are already `\n`. Each is sticky.
import { NAME } from './xml-syntax';

const S = '[ \\t\\n]';
const LITERAL = `(?:"[^"]*"|'[^']*')`;
const pseudoAttribute = (name: string, value: string): string =>
  `${S}+${name}${S}*=${S}*(?:"${value}"|'${value}')`;

export const DECLARATION = new RegExp(
  `<\\?xml${pseudoAttribute('version', '1\\.\\d+')}(?:${pseudoAttribute('encoding', '[A-Za-z][\\w.-]*')})?` +
    `(?:${pseudoAttribute('standalone', '(?:yes|no)')})?${S}*\\?>`,
  'y',
);
/** One with no internal subset. */
export const DOCTYPE = new RegExp(
  `<!DOCTYPE${S}+${NAME}(?:${S}+(?:SYSTEM|PUBLIC${S}+${LITERAL})${S}+${LITERAL})?${S}*>`,
  'y',
);
export const A_NAME = new RegExp(NAME, 'y');
export const ATTRIBUTE = new RegExp(`${S}+(${NAME})${S}*=${S}*(?:"[^<"]*"|'[^<']*')`, 'y');
export const TAG_END = new RegExp(`${S}*/?>`, 'y');
export const END_TAG_END = new RegExp(`${S}*>`, 'y');
export const REFERENCE = /&(#?[\w.:-]+);/y;

const TAG_MARK = /["'>]/g;

/** Whether all of the markup that starts at `at` is there, so that it can be judged. */
export function isComplete(text: string, at: number): boolean {
  if (text[at + 1] === '?') return text.includes('?>', at + 2);
  if (text.startsWith('<![CDATA[', at)) return text.includes(']]>', at + 9);
  if (!text.startsWith('<!--', at)) return hasTagEnd(text, at);
  const hyphens = text.indexOf('--', at + 4);
  return hyphens >= 0 && hyphens + 2 < text.length;
}

function hasTagEnd(text: string, at: number): boolean {
  for (let from = at; ;) {
    TAG_MARK.lastIndex = from;
    const [mark] = TAG_MARK.exec(text) ?? [];
    if (mark === undefined || mark === '>') return mark === '>';
    from = text.indexOf(mark, TAG_MARK.lastIndex) + 1;
    if (from === 0) return false;
  }
}

/** Where the text from `at` on can be cut, so that no reference and no `]]>` is split. */
export function safeEnd(text: string, at: number): number {
  const ampersand = text.lastIndexOf('&');
  if (ampersand >= at && /^&#?[\w.:-]*$/.test(text.slice(ampersand))) return ampersand;
  return Math.max(at, text.length - (text.endsWith(']]') ? 2 : text.endsWith(']') ? 1 : 0));
}

// Text in a workbook's XML. A character that XML can't hold is written as an escape such as
// `_x001B_`. Text that happens to look like one has its underscore escaped.
/* eslint-disable no-control-regex -- control characters are what must be escaped */

import { copyOf } from '#internal';

const ESCAPE_SEQUENCE = /_x([\da-fA-F]{4})_/g;
/** A quick test that passes all text with a line break or a match for `TO_ESCAPE`. */
const MAY_NEED_CARE = /[&<>"\0-\x1F\uFFFE\uFFFF\uD800-\uDFFF]|_x/;
const NOT_IN_XML = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF\p{Cs}]/u.source;
/** The underscore that closes a look-alike may be the one that opens a real escape. */
const START_OF_LOOK_ALIKE = `_(?=x[\\da-fA-F]{4}(?:_|${NOT_IN_XML}))`;
const TO_ESCAPE = new RegExp(`[&<>"\\r]|${NOT_IN_XML}|${START_OF_LOOK_ALIKE}`, 'gu');
const ENTITIES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // An XML parser would turn a bare one into a line feed.
  '\r': '&#13;',
};

/** The gap after the underscore in text such as `pos_x1_y2`, with fewer than four digits. */
const INSIDE_SHORT_LOOK_ALIKE = new RegExp(`(?<=_)(?=x[\\da-fA-F]{1,3}(?:_|${NOT_IN_XML}))`, 'u');

/** Escapes text for an element or an attribute. */
export function encodeText(text: string): string {
  return text.replace(TO_ESCAPE, escapeCharacter);
}

/** The content of a cell's `<is>` element. */
export function inlineStringXml(text: string): string {
  const isPlain = !MAY_NEED_CARE.test(text) && text.trim().length === text.length;
  if (isPlain) return `<t>${text}</t>`;

  // Only LibreOffice takes `_x1_` for an escape, and openpyxl would show an escaped underscore as
  // `_x005F_`. Cut into runs, such text reads back in both.
  if (!INSIDE_SHORT_LOOK_ALIKE.test(text)) return textElementXml(text);

  const runs = text.split(INSIDE_SHORT_LOOK_ALIKE);
  return runs.map((run) => `<r>${textElementXml(run)}</r>`).join('');
}

function textElementXml(text: string): string {
  const start = /^\s|\s$|[\n\r]/.test(text) ? '<t xml:space="preserve">' : '<t>';
  return `${start}${encodeText(text)}</t>`;
}

function escapeCharacter(character: string): string {
  const entity = ENTITIES[character];
  if (entity) return entity;

  const hex = character.charCodeAt(0).toString(16).toUpperCase();
  return `_x${hex.padStart(4, '0')}_`;
}

/** Undoes the escapes in text from the XML parser, which has already replaced the entities. */
export function decodeText(parsed: string): string {
  const text = parsed.includes('_x')
    ? parsed.replace(ESCAPE_SEQUENCE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    : parsed;
  return copyOf(text);
}

/**
 * Collects a string from the `<t>` elements of its formatted runs. It leaves out the phonetic
 * readings in `<rPh>`, which have such elements too.
 */
export class RichTextCollector {
  private text = '';
  private inText = false;
  private inPhonetic = false;

  get length(): number {
    return this.text.length;
  }

  open(element: string): void {
    if (element === 'rPh') this.inPhonetic = true;
    else if (element === 't') this.inText = !this.inPhonetic;
  }

  close(element: string): void {
    if (element === 'rPh') this.inPhonetic = false;
    else if (element === 't') this.inText = false;
  }

  add(text: string): void {
    if (this.inText) this.text += text;
  }

  /** Returns the string collected so far, and starts the next. */
  take(): string {
    const { text } = this;
    this.text = '';
    return decodeText(text);
  }
}

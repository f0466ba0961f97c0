// Text in a workbook's XML. A character that XML can't hold is written as an escape such as
// `_x000D_`. Text that happens to look like one has its underscore escaped.
/* eslint-disable no-control-regex -- control characters are what must be escaped */

const ESCAPE_SEQUENCE = /_x([\da-fA-F]{4})_/g;
/** A quick test that passes all text with a match for `TO_ESCAPE`, and little else. */
const MAY_NEED_ESCAPING = /[&<>"\0-\x08\x0B-\x1F\uFFFE\uFFFF\uD800-\uDFFF]|_x/;
const TO_ESCAPE = /[&<>"\0-\x08\x0B-\x1F\uFFFE\uFFFF]|\p{Cs}|_(?=x[\da-fA-F]{4})/gu;
const ENTITIES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

/** From this length on, V8 makes a substring a view of its parent rather than a copy. */
const MIN_SLICED_LENGTH = 13;

/** Escapes text for an element or an attribute. */
export function encodeText(text: string): string {
  return MAY_NEED_ESCAPING.test(text) ? text.replace(TO_ESCAPE, escapeCharacter) : text;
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

  // Joining forces a copy. A view would keep its whole chunk of XML in memory.
  return text.length < MIN_SLICED_LENGTH ? text : ` ${text}`.slice(1);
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

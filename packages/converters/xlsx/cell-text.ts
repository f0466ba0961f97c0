/* eslint-disable no-control-regex -- XML can't hold these, so a workbook spells them out */

const SPELLED = /_x([\da-fA-F]{4})_/g;
const NEEDS_ESCAPE = /[&<>"\0-\x08\x0B-\x1F\uFFFE\uFFFF\uD800-\uDFFF]|_x/;
const ESCAPED = /[&<>"\0-\x08\x0B-\x1F\uFFFE\uFFFF]|\p{Cs}|_(?=x[\da-fA-F]{4})/gu;
const ENTITIES: Record<string, string | undefined> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

/** Text as it stands in a workbook's XML. */
export function encodeText(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  return text.replace(
    ESCAPED,
    (char) =>
      ENTITIES[char] ?? `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

/** The text that the parser's stands for, as a string of its own: a slice would keep its whole chunk of XML in memory. */
export function decodeText(parsed: string): string {
  const text = parsed.includes('_x')
    ? parsed.replace(SPELLED, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    : parsed;
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

/** Gathers a string's text from its runs, without the phonetic readings beside them. */
export class RichText {
  private text = '';
  private inText = false;
  private inPhonetic = false;

  get length(): number {
    return this.text.length;
  }

  open(name: string): void {
    if (name === 'rPh') this.inPhonetic = true;
    else if (name === 't') this.inText = !this.inPhonetic;
  }

  close(name: string): void {
    if (name === 'rPh') this.inPhonetic = false;
    else if (name === 't') this.inText = false;
  }

  add(text: string): void {
    if (this.inText) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return decodeText(text);
  }
}

import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';

/** The options of `XmlConverter`. */
export interface XmlOptions extends LocaleOptions {
  /** Puts each element on a line of its own, indented by this many spaces, or by this text. */
  readonly indent?: number | string;
  /** `'ignore'` skips a DOCTYPE with no internal subset. Nothing is fetched. Default `'refuse'`. */
  readonly doctype?: 'refuse' | 'ignore';
}

const OPTION_NAMES = ['locale', 'timeZone', 'fallbackCharset', 'indent', 'doctype'] as const;

export function checkXmlOptions(options: XmlOptions): void {
  checkReadingOptions('XmlConverter', options, OPTION_NAMES);

  const { indent = 0, doctype = 'refuse' } = options;
  if (!isValidIndent(indent)) {
    throw new RangeError('indent takes a number of spaces, or spaces and tabs.');
  }
  if (doctype !== 'refuse' && doctype !== 'ignore') {
    throw new RangeError("doctype is 'refuse' or 'ignore'.");
  }
}

function isValidIndent(indent: number | string): boolean {
  if (typeof indent === 'string') return /^[ \t]*$/.test(indent);
  return Number.isInteger(indent) && indent >= 0;
}

import { checkReadingOptions, type LocaleOptions } from '../shared/reading-options';

/** What `XmlConverter` takes. */
export interface XmlOptions extends LocaleOptions {
  /** Puts each element on a line of its own, indented by so many spaces, or by this text. */
  readonly indent?: number | string;
  /** `'ignore'` skips a DOCTYPE with no internal subset. Nothing is fetched. Default `'refuse'`. */
  readonly doctype?: 'refuse' | 'ignore';
}

export function checkXmlOptions(options: XmlOptions): void {
  checkReadingOptions('XmlConverter', options, [
    'locale',
    'timeZone',
    'fallbackCharset',
    'indent',
    'doctype',
  ]);
  const { indent = 0, doctype = 'refuse' } = options;
  if (
    !(typeof indent === 'string'
      ? /^[ \t]*$/.test(indent)
      : Number.isInteger(indent) && indent >= 0)
  )
    throw new RangeError('indent takes a number of spaces, or spaces and tabs.');
  if (doctype !== 'refuse' && doctype !== 'ignore')
    throw new RangeError("doctype is 'refuse' or 'ignore'.");
}

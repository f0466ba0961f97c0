// Which option would read a number that was refused.
import { ParseFailure } from './parse-failure';

/** A number as some locale or other writes it: `1,234.5`, `1 234,5`, `1,5`. */
const IN_SOME_LOCALE = /^[+-]?(?:\d+|\d{1,3}(?:[,.'’\s]\d{2,3})+)(?:[.,]\d+)?$/;
/** An amount such as `$5`, `12%`, `(5.00)` or `EUR 5`. */
const WITH_CURRENCY = /\d.*[\p{Sc}%)]|[\p{Sc}%(].*\d|^[A-Z]{3}\s?-?\d|\d\s?[A-Z]{3}$/u;
/** A measure such as `5 kg` or `12,50 zł`. */
const WITH_WORD = /^[+-]?\d[\d,.'’\s]*[\p{L}°]+\.?$/u;
/** `WITH_CURRENCY` takes quadratic time, so longer text isn't tested. */
const MAX_NUMBER_LENGTH = 39;

export const GROUPING_HINT = 'Grouping needs a locale.';
export const PARSE_HINT = "The field's option text.parse reads any other spelling.";

/** The failure for a text that is no number, with the option that reads it, if it looks like one. */
export function explainNumber(text: string, expected: string): ParseFailure {
  return new ParseFailure(expected, 'wrong-type', hintFor(text));
}

function hintFor(text: string): string | undefined {
  if (text.length > MAX_NUMBER_LENGTH || !/\p{Nd}/u.test(text)) return undefined;

  if (IN_SOME_LOCALE.test(text)) return 'The option locale says how numbers are written.';
  if (WITH_CURRENCY.test(text)) {
    return "The field's option text.unit reads a currency or a percent sign.";
  }
  return WITH_WORD.test(text) ? "The field's option text.unit reads a unit." : PARSE_HINT;
}

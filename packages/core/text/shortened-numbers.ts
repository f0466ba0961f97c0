import { ParseFailure } from './parse-failure';

/** Excel shows a long number with six digits at most, as `9.78014E+12`, and saves what it shows. */
const SHORTENED_BY_EXCEL = /^\s*-?\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|[2-9]\d)\s*$/;

const REMEDY =
  'A spreadsheet has shortened it. Format the column as a number or as text, and export it again.';

/** For a type that needs every digit: the failure, if a spreadsheet has dropped some. */
export function findShortenedNumber(text: string, noun = 'a number'): ParseFailure | undefined {
  if (!SHORTENED_BY_EXCEL.test(text)) return undefined;
  return ParseFailure.withRemedy(`${noun} with all its digits`, REMEDY);
}

// The errors for a workbook that can't be read at all.
import { HttpError, ReadError } from '#core/public';
import { quote } from '#internal';

/** How many sheets an error message lists. */
const MAX_SHEETS_SHOWN = 12;

/** @param excess Completes "The workbook … than the limit", as `unpacks to more` does. */
export function tooLargeError(excess: string, limit: number): HttpError {
  return new HttpError(
    413,
    `The workbook ${excess} than the limit of ${limit} bytes. Send fewer rows at a time.`,
    { code: 'body-too-large', params: { limit } },
  );
}

export function damagedError(reason: string, cause?: unknown): ReadError {
  return new ReadError(
    `The workbook is damaged or cut off: ${reason}. Save it again as .xlsx, and send all of it.`,
    { cause },
  );
}

export function notAWorkbookError(
  actualKind: string,
  remedy = 'Save it as an Excel workbook (.xlsx)',
): ReadError {
  return new ReadError(`The body is ${actualKind}. ${remedy}.`, { code: 'not-a-workbook' });
}

export function encryptedError(): ReadError {
  return notAWorkbookError('an encrypted workbook', 'Save it with no password');
}

/** @param option The option that gave the name, as the subject of a sentence. */
export function missingSheetError(
  name: string,
  sheets: readonly { name: string }[],
  option: string,
): ReadError {
  const names = sheets.slice(0, MAX_SHEETS_SHOWN).map((sheet) => quote(sheet.name));
  return new ReadError(
    `The workbook has no sheet ${quote(name)}, but ${names.join(', ')}. Rename the one to read.`,
    { code: 'missing-sheet', hint: `${option} names the sheet.` },
  );
}

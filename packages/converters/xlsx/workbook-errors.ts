// The errors for a workbook that can't be read at all.
import { HttpError, ReadError } from '#core/public';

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

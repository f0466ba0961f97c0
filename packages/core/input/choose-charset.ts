import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';

/** How many bytes tell a byte-order mark or a file signature. */
export const SIGNATURE_LENGTH = 4;

/** What people send in place of text, by its first bytes. */
const NOT_TEXT: readonly [signature: string, what: string][] = [
  [
    'PK\x03\x04',
    'a ZIP archive, such as an Excel workbook (.xlsx), not text. Save the sheet as "CSV UTF-8" or, where workbooks are read, send it with their Content-Type',
  ],
  [
    '\xD0\xCF\x11\xE0',
    'an Excel workbook (.xls) or another Office file, not text. Save the sheet as "CSV UTF-8"',
  ],
  ['\x1F\x8B\x08', 'compressed with gzip, not text. Send it with Content-Encoding: gzip'],
];

const BYTE_ORDER_MARKS: readonly [mark: string, charset: string][] = [
  ['\xFF\xFE\x00\x00', 'UTF-32'],
  ['\x00\x00\xFE\xFF', 'UTF-32'],
  ['\xEF\xBB\xBF', 'utf-8'],
  ['\xFF\xFE', 'utf-16le'],
  ['\xFE\xFF', 'utf-16be'],
];

/**
 * The encoding that a body's first bytes and its labels name, in that order, as `TextDecoder` calls it.
 * `start` holds those bytes, a character each.
 */
export function chooseCharset(
  start: string,
  labelled: string | undefined,
  declared: ((start: string) => string | undefined) | undefined,
): string | undefined {
  const notText = NOT_TEXT.find(([signature]) => start.startsWith(signature));
  if (notText) throw new ReadError(`The body is ${notText[1]}.`, { code: 'not-text' });
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const label = marked ?? labelled ?? declared?.(start);
  const charset = label === undefined ? undefined : canonicalCharset(label);
  if (marked) return charset;

  const wide = /^[^\0]\0[^\0]\0/.test(start)
    ? 'utf-16le'
    : /^\0[^\0]\0[^\0]/.test(start)
      ? 'utf-16be'
      : undefined;
  if (charset?.startsWith('utf-16')) {
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says. .NET's StringWriter writes these.
    if (labelled === undefined) return 'utf-8';
    return /^utf-?16$/i.test(labelled) ? (wide ?? charset) : charset;
  }
  if (!wide) return charset;
  if (label === undefined && /^utf-?16/i.test(declared?.(start.replaceAll('\0', '')) ?? ''))
    return wide;
  throw new ReadError(
    `The body looks like UTF-16 with no byte-order mark. Save it as UTF-8, or send charset=${wide}.`,
    {
      code: 'invalid-text',
    },
  );
}

/** Throws a 415 for an unknown charset. */
export function canonicalCharset(label: string): string {
  if (label === 'utf-8') return label;
  // To TextDecoder this is a name of windows-1252, which would garble mislabelled UTF-8.
  if (/^(?:(?:us-)?ascii|ansi_x3\.4-1968)$/i.test(label)) return 'us-ascii';
  try {
    // Node's GBK lacks the euro sign at A2 E3. The Encoding Standard reads GBK as GB18030, which has it.
    return new TextDecoder(label).encoding.replace(/^gbk$/, 'gb18030');
  } catch {
    throw new HttpError(
      415,
      `The charset ${describeValue(label)} can't be read. Send the body as UTF-8.`,
      {
        code: 'unsupported-charset',
        params: { found: label },
      },
    );
  }
}

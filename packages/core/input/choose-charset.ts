import { describeValue } from '../problems/describe-value';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';
import type { TextOptions } from './input-message';

/** How many bytes it takes to recognise a byte-order mark or a file signature. */
export const SIGNATURE_LENGTH = 4;

/** The files that people send in place of text. `description` continues "The body is …". */
const BINARY_FORMATS = [
  {
    signature: 'PK\x03\x04',
    description:
      'a ZIP archive, such as an Excel workbook (.xlsx), not text. Save the sheet as "CSV UTF-8" ' +
      'or, where workbooks are read, send it with their Content-Type',
  },
  {
    signature: '\xD0\xCF\x11\xE0',
    description:
      'an Excel workbook (.xls) or another Office file, not text. Save the sheet as "CSV UTF-8"',
  },
  {
    signature: '\x1F\x8B\x08',
    description: 'compressed with gzip, not text. Send it with Content-Encoding: gzip',
  },
];

/** UTF-32 comes first, since one of its marks starts with the mark of UTF-16LE. */
const BYTE_ORDER_MARKS = [
  { mark: '\xFF\xFE\x00\x00', charset: 'UTF-32' },
  { mark: '\x00\x00\xFE\xFF', charset: 'UTF-32' },
  { mark: '\xEF\xBB\xBF', charset: 'utf-8' },
  { mark: '\xFF\xFE', charset: 'utf-16le' },
  { mark: '\xFE\xFF', charset: 'utf-16be' },
];

const ASCII_LABEL = /^(?:(?:us-)?ascii|ansi_x3\.4-1968)$/i;

/**
 * A body's encoding, as `TextDecoder` calls it. It is named by a byte-order mark, else by the
 * Content-Type, else by a declaration in the body. Undefined if none of them names one.
 *
 * @param start The body's first bytes, with one character for each byte.
 */
export function chooseCharset(
  start: string,
  headerCharset: string | undefined,
  findDeclaredCharset: TextOptions['declaredCharset'],
): string | undefined {
  const binary = BINARY_FORMATS.find(({ signature }) => start.startsWith(signature));
  if (binary) throw new ReadError(`The body is ${binary.description}.`, { code: 'not-text' });

  const byteOrderMark = BYTE_ORDER_MARKS.find(({ mark }) => start.startsWith(mark));
  if (byteOrderMark) return canonicalCharset(byteOrderMark.charset);

  const label = headerCharset ?? findDeclaredCharset?.(start);
  const charset = label === undefined ? undefined : canonicalCharset(label);
  const sniffedUtf16 = sniffUtf16(start);

  if (charset?.startsWith('utf-16')) {
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says. .NET's
    // StringWriter writes such declarations.
    if (headerCharset === undefined) return 'utf-8';

    const lacksByteOrder = /^utf-?16$/i.test(headerCharset);
    return lacksByteOrder && sniffedUtf16 ? sniffedUtf16 : charset;
  }
  if (!sniffedUtf16) return charset;

  if (label === undefined) {
    // A declaration in UTF-16 can be read once the zero bytes are taken out.
    const declared = findDeclaredCharset?.(start.replaceAll('\0', '')) ?? '';
    if (/^utf-?16/i.test(declared)) return sniffedUtf16;
  }
  throw new ReadError(
    'The body looks like UTF-16 with no byte-order mark. ' +
      `Save it as UTF-8, or send charset=${sniffedUtf16}.`,
    { code: 'invalid-text' },
  );
}

/** In UTF-16, every other byte of ASCII text is zero. Which of the two tells the byte order. */
function sniffUtf16(start: string): string | undefined {
  if (/^[^\0]\0[^\0]\0/.test(start)) return 'utf-16le';
  if (/^\0[^\0]\0[^\0]/.test(start)) return 'utf-16be';
  return undefined;
}

/** The standard name for a charset's label: `latin1` is `windows-1252`. Throws a 415 if unknown. */
export function canonicalCharset(label: string): string {
  if (label === 'utf-8') return label;
  // TextDecoder takes ASCII's labels for windows-1252, which would garble mislabelled UTF-8.
  if (ASCII_LABEL.test(label)) return 'us-ascii';

  try {
    const { encoding } = new TextDecoder(label);
    // Node's GBK lacks the euro sign at A2 E3. The Encoding Standard reads GBK as GB18030, which
    // has it.
    return encoding === 'gbk' ? 'gb18030' : encoding;
  } catch {
    const message = `The charset ${describeValue(label)} can't be read. Send the body as UTF-8.`;
    throw new HttpError(415, message, { code: 'unsupported-charset', params: { found: label } });
  }
}

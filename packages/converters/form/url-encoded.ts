import { HttpError } from '#core/public';
import { quote } from '#internal';
import { inSlices } from '../shared/in-slices';

const PRINTABLE_ASCII_RUN = /[ -~]+/g;

/**
 * The values of each name in a query or a form. They are still percent-encoded, so that a caller
 * can split one at its commas without splitting it at a `%2C`.
 */
export function splitUrlEncoded(text: string, charset?: string): Map<string, string[]> {
  const fields = new Map<string, string[]>();
  for (const pair of text.split('&')) {
    if (pair === '') continue;

    const equalsAt = pair.indexOf('=');
    const encodedName = equalsAt < 0 ? pair : pair.slice(0, equalsAt);
    const value = equalsAt < 0 ? '' : pair.slice(equalsAt + 1);
    const name = tryDecode(encodedName, charset) ?? encodedName;

    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return fields;
}

/** Throws a 400 for bytes that are invalid in the charset, which URLSearchParams would replace. */
export function percentDecode(encoded: string, charset?: string): string {
  const text = tryDecode(encoded, charset);
  if (text !== undefined) return text;

  const charsetName = (charset ?? 'utf-8').toUpperCase();
  const problem = `${quote(encoded)} is not valid ${charsetName}.`;
  throw new HttpError(400, `${problem} Percent-encode the text as UTF-8.`, {
    code: 'invalid-text',
  });
}

/** Undefined for bytes that are invalid in the charset. */
function tryDecode(encoded: string, charset: string | undefined): string | undefined {
  const text = encoded.includes('+') ? inSlices(encoded, plusesToSpaces) : encoded;
  if (!text.includes('%')) return text;

  try {
    if (charset !== undefined) return decodeInCharset(text, charset);
    return decodeURIComponent(inSlices(text, escapeLiteralPercents, '%'));
  } catch {
    return undefined;
  }
}

function decodeInCharset(text: string, charset: string): string {
  // The Encoding Standard reads GBK as GB18030. Node's own GBK doesn't read `A2 E3` as `€`.
  const { encoding } = new TextDecoder(charset);
  const decoder = new TextDecoder(encoding === 'gbk' ? 'gb18030' : encoding, {
    fatal: true,
    ignoreBOM: true,
  });

  // Whole runs of ASCII are decoded, and not only the escapes: in some charsets a character's
  // second byte is ASCII and is sent unescaped, as in Shift_JIS's `%83A`.
  return text.replace(PRINTABLE_ASCII_RUN, (run) => {
    const bytes = Buffer.from(inSlices(run, escapesToLatin1, '%'), 'latin1');
    // As a stream: Node 20 otherwise reads windows-1252 as ISO-8859-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  });
}

function plusesToSpaces(text: string): string {
  return text.split('+').join(' ');
}

/** A `%` that starts no escape, as in `100%`, is literal. `decodeURIComponent` refuses it. */
function escapeLiteralPercents(text: string): string {
  return text.replace(/%(?![\da-f]{2})/gi, () => '%25');
}

/** Turns each escape into the character whose code is that byte. */
function escapesToLatin1(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

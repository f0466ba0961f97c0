import { HttpError } from '#core/public';
import { quote } from '#internal';
import { inSlices } from '../shared/in-slices';

/** The values of each name in a query or a form, still percent-encoded: an encoded comma separates nothing. */
export function splitUrlEncoded(text: string, charset?: string): Map<string, string[]> {
  const fields = new Map<string, string[]>();
  for (const pair of text.split('&')) {
    if (pair === '') continue;
    const equals = pair.indexOf('=');
    const encoded = equals < 0 ? pair : pair.slice(0, equals);
    const name = tryDecode(encoded, charset) ?? encoded;
    const value = equals < 0 ? '' : pair.slice(equals + 1);
    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return fields;
}

/** Unlike URLSearchParams, this refuses bytes that are no text instead of replacing them. */
export function percentDecode(encoded: string, charset?: string): string {
  const text = tryDecode(encoded, charset);
  if (text !== undefined) return text;
  const message = `${quote(encoded)} is not valid ${(charset ?? 'utf-8').toUpperCase()}. Percent-encode the text as UTF-8.`;
  throw new HttpError(400, message, { code: 'invalid-text' });
}

function tryDecode(encoded: string, charset: string | undefined): string | undefined {
  const spaced = encoded.includes('+')
    ? inSlices(encoded, (slice) => slice.split('+').join(' '))
    : encoded;
  if (!spaced.includes('%')) return spaced;
  try {
    if (charset === undefined)
      return decodeURIComponent(inSlices(spaced, escapeStrayPercents, '%'));
    // In some charsets a character's second byte is ASCII, and is sent unescaped.
    const decoder = new TextDecoder(new TextDecoder(charset).encoding.replace(/^gbk$/, 'gb18030'), {
      fatal: true,
      ignoreBOM: true,
    });
    return spaced.replace(/[ -~]+/g, (run) => {
      const bytes = inSlices(run, toLatin1, '%');
      return decoder.decode(Buffer.from(bytes, 'latin1'), { stream: true }) + decoder.decode();
    });
  } catch {
    return undefined;
  }
}

function escapeStrayPercents(text: string): string {
  return text.replace(/%(?![\da-f]{2})/gi, () => '%25');
}

function toLatin1(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

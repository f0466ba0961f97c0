import { parse } from 'content-type';
import { parseMediaType, ReadError, type MediaType } from '#core';

/** What the headers of one part of a multipart body say. */
export interface PartHead {
  readonly name: string;
  /** Without any folders. Undefined for a form's field. */
  readonly filename: string | undefined;
  readonly contentType: MediaType | undefined;
}

/** A part's raw headers, by their names in lower case, and decoded as Latin-1. */
export type PartHeaders = Record<string, string[] | undefined>;

/** The transfer encodings that leave a part's bytes as they are. */
const IDENTITY_ENCODING = /^(?:binary|[78]bit)$/i;

export function parsePartHead(headers: PartHeaders): PartHead {
  const disposition = parseDisposition(headers['content-disposition']?.[0] ?? '');
  const { name, filename } = disposition;
  if (name === undefined) {
    throw new ReadError(
      'A part has no Content-Disposition header with a name. Send multipart/form-data.',
    );
  }

  const transferEncoding = headers['content-transfer-encoding']?.[0] ?? 'binary';
  if (!IDENTITY_ENCODING.test(transferEncoding)) {
    throw new ReadError(
      'A part has a Content-Transfer-Encoding, which RFC 7578 rules out. ' +
        'Send its bytes as they are.',
    );
  }

  const plainPath = filename === undefined ? undefined : unescapeName(filename);
  const path = decodeExtendedValue(disposition['filename*']) ?? plainPath;
  return {
    name: unescapeName(name),
    filename: path === undefined ? undefined : baseNameOf(path),
    contentType: parseMediaType(headers['content-type']?.[0] ?? ''),
  };
}

/** The parameters of a Content-Disposition header, whose syntax is that of Content-Type. */
function parseDisposition(header: string): Record<string, string | undefined> {
  // Browsers send names as UTF-8, and don't escape a backslash in them.
  const text = Buffer.from(header, 'latin1').toString();
  const escaped = text.replace(/\\(?!")/g, '\\\\');
  return parse(escaped).parameters;
}

/** Decodes a value such as `utf-8''caf%C3%A9.txt` (RFC 8187), which .NET sends as `filename*`. */
function decodeExtendedValue(value: string | undefined): string | undefined {
  const encoded = /^utf-8'[^']*'(.*)$/i.exec(value ?? '')?.[1];
  if (encoded === undefined) return undefined;
  try {
    return decodeURIComponent(encoded);
  } catch {
    return undefined;
  }
}

/** HTML has browsers escape `"`, LF and CR in a name, and nothing else: not even `%`. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0A|0D)/g, decodeURIComponent);
}

/** The last segment of a Unix or a Windows path. */
function baseNameOf(path: string): string {
  const lastSeparator = Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\'));
  return path.slice(lastSeparator + 1);
}

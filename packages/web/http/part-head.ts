import { parse } from 'content-type';
import { parseMediaType, ReadError, type MediaType } from '#core';

/** What the headers of one part of a multipart body say. */
export interface PartHead {
  readonly name: string;
  /** Undefined for a form's field. */
  readonly filename: string | undefined;
  readonly contentType: MediaType | undefined;
}

export type PartHeaders = Record<string, string[] | undefined>;

export function readPartHead(headers: PartHeaders): PartHead {
  // Browsers send names as UTF-8, and a backslash in them as it is.
  const disposition = Buffer.from(headers['content-disposition']?.[0] ?? '', 'latin1').toString();
  const {
    name,
    filename,
    'filename*': extended,
  } = parse(disposition.replace(/\\(?!")/g, '\\\\')).parameters;
  if (name === undefined)
    throw new ReadError(
      'A part has no Content-Disposition header with a name. Send multipart/form-data.',
    );
  if (!/^(?:binary|[78]bit)$/i.test(headers['content-transfer-encoding']?.[0] ?? 'binary')) {
    throw new ReadError(
      'A part has a Content-Transfer-Encoding, which RFC 7578 rules out. Send its bytes as they are.',
    );
  }
  const path = decodeExtended(extended) ?? (filename && decodeName(filename));
  return {
    name: decodeName(name),
    filename: path?.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1),
    contentType: parseMediaType(headers['content-type']?.[0] ?? ''),
  };
}

/** RFC 8187's form, which .NET sends. */
function decodeExtended(value: string | undefined): string | undefined {
  const encoded = /^utf-8'[^']*'(.*)$/i.exec(value ?? '')?.[1];
  try {
    return encoded === undefined ? undefined : decodeURIComponent(encoded);
  } catch {
    return undefined;
  }
}

/** HTML has browsers escape these three characters, and no others: not even the percent sign. */
function decodeName(name: string): string {
  return name.replace(/%(?:22|0A|0D)/g, decodeURIComponent);
}

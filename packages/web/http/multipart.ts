import { Dicer } from '@fastify/busboy';
import { parse } from 'content-type';
import type { Readable } from 'node:stream';
import { LimitError, parseMediaType, ReadError, type InputMessage, type MediaType } from '#core';

export interface Part {
  readonly name: string;
  /** Undefined for a form's field. */
  readonly filename: string | undefined;
  readonly contentType: MediaType | undefined;
  readonly bytes: Uint8Array;
}

type Headers = Record<string, string[] | undefined>;

/** Small enough that a flood of tiny parts meets the limit before it fills memory. */
const STEP = 16 * 1024;

/** Uses busboy's part splitter, since busboy itself hides a part's charset and decodes fields leniently. */
export async function splitMultipart(input: InputMessage): Promise<Part[]> {
  const { boundary = '' } = input.parameters;
  if (boundary === '' || boundary.length > 200) {
    throw new ReadError('The multipart Content-Type has no usable boundary. Let the HTTP client set this header.');
  }
  const found: { stream: Readable; headers?: Headers }[] = [];
  const seen = { end: false };
  // The parts are never paused, so each write is parsed at once and they can be read when the body ends.
  const dicer = new Dicer({ boundary, partHwm: Number.MAX_SAFE_INTEGER } as Dicer.Config);
  dicer.on('trailer', () => (seen.end = true));
  dicer.on('part', (stream) => {
    const part: (typeof found)[number] = { stream };
    stream.on('header', (headers) => (part.headers = headers as Headers));
    found.push(part);
  });
  // It reports the closing boundary only by what follows it in the same write, so the padding rides with the last step.
  const body = Buffer.concat([await input.bytes(), Buffer.from('\r\n ')]);
  for (let at = 0; at < body.length;) {
    const end = body.length - at < 2 * STEP ? body.length : at + STEP;
    dicer.write(body.subarray(at, end));
    at = end;
    if (found.length > input.limits.fields) throw new LimitError('fields', input.limits.fields);
  }
  if (!seen.end) throw new ReadError('The multipart body ends before its closing boundary. Send all of it.');
  return found.map(({ stream, headers }) =>
    toPart(headers ?? {}, (stream.read() as Buffer | null) ?? new Uint8Array(0)),
  );
}

function toPart(headers: Headers, bytes: Uint8Array): Part {
  // Browsers send names as UTF-8, and a backslash in them as it is.
  const disposition = Buffer.from(headers['content-disposition']?.[0] ?? '', 'latin1').toString();
  const { name, filename, 'filename*': extended } = parse(disposition.replace(/\\(?!")/g, '\\\\')).parameters;
  if (name === undefined)
    throw new ReadError('A part has no Content-Disposition header with a name. Send multipart/form-data.');
  if (!/^(?:binary|[78]bit)$/i.test(headers['content-transfer-encoding']?.[0] ?? 'binary')) {
    throw new ReadError(
      'A part has a Content-Transfer-Encoding, which RFC 7578 rules out. Send its bytes as they are.',
    );
  }
  const path = decodeExtended(extended) ?? filename;
  return {
    name,
    filename: path?.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1),
    contentType: parseMediaType(headers['content-type']?.[0] ?? ''),
    bytes,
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

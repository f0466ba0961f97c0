import { gatherValues, isCompound } from '#converters';
import {
  BodyInput,
  describeValue,
  HttpError,
  parseMediaType,
  ReaderChoice,
  requireMediaType,
  resolveType,
  TextDialect,
  type BodyType,
  type ChosenReader,
  type MediaType,
} from '#core';
import type { ArgumentSpec } from '../declarations/argument-spec';
import { splitMultipart, type Part } from '../http/multipart';
import { missingBody, type BodyBinder, type BodyContext } from './body-binder';

const MULTIPART = 'multipart/form-data';
const TEXT = requireMediaType('text/plain');
/** What a sender says when it doesn't know a file's type. */
const VAGUE = ['application/octet-stream', 'text/plain'];

/**
 * An uploaded file as it was sent, for `RequestPart`. Its name and type are the client's word, so check them.
 *
 * @example RequestPart('photos', [MultipartFile])
 */
export class MultipartFile {
  /** Without any folder. */
  filename = '';
  contentType = 'application/octet-stream';
  bytes: Uint8Array = new Uint8Array(0);
}

interface PartReader {
  readonly type: BodyType;
  read(parts: readonly [Part, ...Part[]]): unknown;
}

export function prepareParts(specs: readonly (readonly [ArgumentSpec, number])[], context: BodyContext): BodyBinder {
  const { limits, consumes } = context;
  if (consumes?.length !== 1 || requireMediaType(consumes[0] as string).essence !== MULTIPART) {
    throw new Error(
      `RequestPart needs consumes: '${MULTIPART}', since a browser sends that across origins with no preflight`,
    );
  }
  const readers = specs.map(([spec, index]) => ({
    index,
    name: spec.name as string,
    required: spec.options.required ?? true,
    ...partReader(spec, context),
  }));
  const required = readers.some((reader) => reader.required);
  return {
    described: {
      required,
      formats: [],
      parts: readers.map(({ name, type, required: needed }) => ({ name, type, required: needed })),
    },
    choose(exchange, hasBody) {
      const header = exchange.request.headers['content-type'];
      const contentType = parseMediaType(header ?? '');
      if (hasBody && contentType?.essence !== MULTIPART) throw ReaderChoice.unsupported(header, [MULTIPART]);
      return async (args) => {
        if (!hasBody && required) throw missingBody();
        if (!hasBody) return;
        if (exchange.body.taken) throw new Error('Earlier middleware has read the multipart body.');
        const parts = await splitMultipart(new BodyInput(contentType as MediaType, exchange.body, limits, 'body'));
        for (const reader of readers) args[reader.index] = await readNamed(parts, reader);
      };
    },
  };
}

async function readNamed(
  parts: readonly Part[],
  reader: PartReader & { name: string; required: boolean },
): Promise<unknown> {
  const { name, required, type } = reader;
  // A browser sends an input that was left alone as an empty part.
  const filled = (part: Part): boolean =>
    part.bytes.length > 0 ||
    Boolean(part.filename) ||
    (required && part.filename === undefined && type.kind === 'string');
  const [first, ...others] = parts.filter((part) => part.name === name && filled(part));
  if (!first && required) {
    throw new HttpError(400, `The part "${name}" is required, but is missing. Add it.`, {
      code: 'missing-part',
      params: { part: name },
    });
  }
  try {
    return first && (await reader.read([first, ...others]));
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    const { status, code, errors, params, message } = error;
    throw new HttpError(status, `Part "${name}": ${message}`, { code, errors, params: { ...params, part: name } });
  }
}

function partReader({ type: ref, name }: ArgumentSpec, { registry, limits }: BodyContext): PartReader {
  if (ref === MultipartFile) return { type: resolveType(Uint8Array, 'request'), read: (parts) => toFile(only(parts)) };
  if (Array.isArray(ref) && ref[0] === MultipartFile)
    return { type: resolveType([Uint8Array], 'request'), read: (parts) => parts.map(toFile) };
  const type = resolveType(ref, 'request');
  const choice = new ReaderChoice(registry.readers(ref, 'request', limits));
  if (choice.readers.length === 0) throw new Error(`no converter reads ${type.name} for the part "${String(name)}"`);
  const single = type.item ?? type;
  const takesFields = !isCompound(single) && single.kind !== 'bytes' && !type.streamed;
  const textOf = (part: Part): Promise<string> =>
    new BodyInput(part.contentType ?? TEXT, { chunks: [part.bytes] }, limits, 'body').text();
  return {
    type,
    async read(parts): Promise<unknown> {
      if (takesFields && parts.every(isField))
        return type.bind(gatherValues(await Promise.all(parts.map(textOf)), type), {}, new TextDialect());
      const part = only(parts);
      const { reader, contentType } = chooseReader(part, type, choice);
      return reader.read(
        { essence: contentType.essence, parameters: part.contentType?.parameters ?? {} },
        { chunks: [part.bytes] },
      );
    },
  };
}

function isField({ filename, contentType = TEXT }: Part): boolean {
  return filename === undefined && contentType.essence === TEXT.essence;
}

/** A file wanted as a string or as bytes is taken as it is. Otherwise its label decides or, if that says nothing, its extension. */
function chooseReader(part: Part, { kind }: BodyType, choice: ReaderChoice): ChosenReader {
  const label = part.contentType?.essence ?? TEXT.essence;
  const extension = /\.(\w+)$/.exec(part.filename ?? '')?.[1]?.toLowerCase();
  const raw = kind === 'bytes' ? 'bin' : kind === 'string' && part.filename !== undefined ? 'txt' : undefined;
  const chosen =
    (raw && choice.findByFormatName(raw)) ??
    (VAGUE.includes(label) ? undefined : choice.find(label)) ??
    choice.findByFormatName(isField(part) ? 'json' : (extension ?? '')) ??
    choice.find(label);
  if (chosen) return chosen;
  const what = part.filename ? `${describeValue(part.filename)}, labelled ${label},` : label;
  throw new HttpError(415, `${what} can't be read here. Send one of: ${choice.readable.join(', ')}.`, {
    code: 'unsupported-media-type',
    params: { found: label, supported: choice.readable },
  });
}

function only([first, ...others]: readonly [Part, ...Part[]]): Part {
  if (others.length === 0) return first;
  throw new HttpError(400, `Expected one, but found ${others.length + 1}. Send it once.`, { code: 'malformed-body' });
}

function toFile({ filename = '', contentType, bytes }: Part): MultipartFile {
  return Object.assign(new MultipartFile(), { filename, bytes }, contentType && { contentType: contentType.essence });
}

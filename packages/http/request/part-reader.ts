import { findJsonText, gatherFormValues, isCompound, PartErrors } from '#converters';
import {
  BodyInput,
  describeValue,
  HttpError,
  ReaderSelector,
  requireMediaType,
  resolveType,
  TextDialect,
  type BodySource,
  type BodyType,
  type ChosenReader,
  type Limits,
  type ResolvedType,
} from '#core';
import { MultipartFile } from '../declarations/multipart-file';
import type { PartHead } from './part-head';
import type { BodyArgument, BodyContext } from './body-binder';

/** The media type of a part that names none (RFC 7578 §4.4). */
const TEXT_PLAIN = requireMediaType('text/plain');

/** The media types that a sender uses when it doesn't know a file's type. */
const GENERIC_MEDIA_TYPES = ['application/octet-stream', 'text/plain'];

/** A part that is wholly in memory. */
export interface Part extends PartHead {
  readonly bytes: Uint8Array;
}

type NonEmptyParts = readonly [Part, ...Part[]];

/** Makes the value of a `RequestPart` from the parts that have its name. */
export interface PartReader {
  readonly type: ResolvedType;
  /** Whether more than one part may have the name, as for a list of files. */
  readonly isRepeatable: boolean;
  read(parts: NonEmptyParts): unknown;
  /** Reads a part while it still arrives. Only a `streamOf` argument has this. */
  readonly readStream?: (head: PartHead, chunks: BodySource['chunks']) => Promise<unknown>;
}

export function createPartReader(part: BodyArgument, context: BodyContext): PartReader {
  if (part.type === MultipartFile) {
    return {
      type: resolveType(Uint8Array, 'request'),
      isRepeatable: false,
      read: (parts) => toMultipartFile(requireSinglePart(parts)),
    };
  }

  if (Array.isArray(part.type) && part.type[0] === MultipartFile) {
    return {
      type: resolveType([Uint8Array], 'request'),
      isRepeatable: true,
      read: (parts) => parts.map(toMultipartFile),
    };
  }

  return createTypedPartReader(part, context);
}

/** Reads simple values as a form's fields are read, and anything else with a converter. */
function createTypedPartReader(part: BodyArgument, { registry, limits }: BodyContext): PartReader {
  const type = resolveType(part.type, 'request');
  const selector = new ReaderSelector(registry.readers(part.type, 'request', limits));
  if (selector.readers.length === 0) {
    throw new Error(`no converter reads ${type.name} for the part "${String(part.name)}"`);
  }

  const valueType = type.item ?? type;
  const takesFormFields = !isCompound(valueType) && valueType.kind !== 'bytes' && !type.streamed;

  function readWithConverter(head: PartHead, chunks: BodySource['chunks']): Promise<unknown> {
    const { reader, contentType } = chooseReader(head, type, selector);
    // The part's charset holds also where the reader was chosen by a file's extension.
    const parameters = head.contentType?.parameters ?? {};
    return reader.read({ essence: contentType.essence, parameters }, { chunks });
  }

  return {
    type,
    isRepeatable: takesFormFields && type.item !== undefined,
    readStream: type.streamed ? readWithConverter : undefined,

    async read(parts): Promise<unknown> {
      if (takesFormFields && parts.every(isFormField)) {
        const texts = await Promise.all(parts.map((part) => decodeText(part, limits)));
        const data = gatherFormValues(texts, type, new PartErrors(limits));
        return type.bind(
          data,
          { limits, decimalText: (path) => findJsonText(data, path) },
          new TextDialect(),
        );
      }

      const single = requireSinglePart(parts);
      return readWithConverter(single, [single.bytes]);
    },
  };
}

/** Whether a part is plain text and no file, as a browser sends a text input. */
function isFormField({ filename, contentType = TEXT_PLAIN }: PartHead): boolean {
  return filename === undefined && contentType.essence === TEXT_PLAIN.essence;
}

function decodeText({ contentType, bytes }: Part, limits: Limits): Promise<string> {
  return new BodyInput(contentType ?? TEXT_PLAIN, { chunks: [bytes] }, limits, 'body').text();
}

/**
 * Chooses the reader for a part, or throws a 415. Unless the part is wanted as it is, its media
 * type decides. If that is generic or has no reader, the file's extension does.
 */
function chooseReader(head: PartHead, type: BodyType, selector: ReaderSelector): ChosenReader {
  const mediaType = head.contentType?.essence ?? TEXT_PLAIN.essence;
  const isGeneric = GENERIC_MEDIA_TYPES.includes(mediaType);

  const rawReader = findRawReader(head, type, selector);
  if (rawReader) return rawReader;

  const readerOfMediaType = selector.find(mediaType);
  if (readerOfMediaType && !isGeneric) return readerOfMediaType;

  const formatName = isFormField(head) ? 'json' : extensionOf(head);
  const chosen = selector.findByFormatName(formatName) ?? readerOfMediaType;
  if (!chosen) throw unsupportedPart(head, mediaType, selector.supportedMediaTypes);
  return chosen;
}

/** Any part that is wanted as bytes, and a file that is wanted as a string, is taken as it is. */
function findRawReader(
  { filename }: PartHead,
  { kind }: BodyType,
  selector: ReaderSelector,
): ChosenReader | undefined {
  if (kind === 'bytes') return selector.findByFormatName('bin');
  if (kind === 'string' && filename !== undefined) return selector.findByFormatName('txt');
  return undefined;
}

/** `csv` for `Books.CSV`, and the empty string if there is no extension. */
function extensionOf({ filename }: PartHead): string {
  const extension = /\.(\w+)$/.exec(filename ?? '')?.[1] ?? '';
  return extension.toLowerCase();
}

function unsupportedPart({ filename }: PartHead, found: string, supported: string[]): HttpError {
  const subject = filename ? `${describeValue(filename)}, labelled ${found},` : found;
  const message = `${subject} can't be read here. Send one of: ${supported.join(', ')}.`;
  return new HttpError(415, message, {
    code: 'unsupported-media-type',
    params: { found, supported },
  });
}

function requireSinglePart(parts: NonEmptyParts): Part {
  if (parts.length > 1) {
    const message = `Expected one, but found ${parts.length}. Send it once.`;
    throw new HttpError(400, message, { code: 'malformed-body' });
  }
  return parts[0];
}

function toMultipartFile({ filename = '', contentType, bytes }: Part): MultipartFile {
  const file = new MultipartFile();
  file.filename = filename;
  file.bytes = bytes;
  if (contentType) file.contentType = contentType.essence;
  return file;
}

import { PartErrors, gatherFormValues, isCompound } from '#converters';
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
  type ResolvedType,
} from '#core';
import type { ArgumentSpec } from '../declarations/argument-spec';
import { MultipartFile } from '../declarations/multipart-file';
import type { PartHead } from '../http/part-head';
import type { BodyContext } from './body-binder';

const TEXT = requireMediaType('text/plain');
/** What a sender says when it doesn't know a file's type. */
const VAGUE = ['application/octet-stream', 'text/plain'];

export interface Part extends PartHead {
  readonly bytes: Uint8Array;
}

/** Makes an argument from the parts that have its name. */
export interface PartReader {
  readonly type: ResolvedType;
  /** More than one part may have its name. */
  readonly takesSeveral: boolean;
  read(parts: readonly [Part, ...Part[]]): unknown;
  /** Present for `streamOf`. */
  readonly stream?: (head: PartHead, chunks: BodySource['chunks']) => Promise<unknown>;
}

export function partReader(
  { type: ref, name }: ArgumentSpec,
  { registry, limits }: BodyContext,
): PartReader {
  if (ref === MultipartFile)
    return {
      type: resolveType(Uint8Array, 'request'),
      takesSeveral: false,
      read: (parts) => toFile(only(parts)),
    };
  if (Array.isArray(ref) && ref[0] === MultipartFile) {
    return {
      type: resolveType([Uint8Array], 'request'),
      takesSeveral: true,
      read: (parts) => parts.map(toFile),
    };
  }
  const type = resolveType(ref, 'request');
  const choice = new ReaderSelector(registry.readers(ref, 'request', limits));
  if (choice.readers.length === 0)
    throw new Error(`no converter reads ${type.name} for the part "${String(name)}"`);
  const single = type.item ?? type;
  const takesFields = !isCompound(single) && single.kind !== 'bytes' && !type.streamed;
  const textOf = (part: Part): Promise<string> =>
    new BodyInput(part.contentType ?? TEXT, { chunks: [part.bytes] }, limits, 'body').text();
  const convert = (head: PartHead, chunks: BodySource['chunks']): Promise<unknown> => {
    const { reader, contentType } = chooseReader(head, type, choice);
    return reader.read(
      { essence: contentType.essence, parameters: head.contentType?.parameters ?? {} },
      { chunks },
    );
  };
  return {
    type,
    takesSeveral: takesFields && type.item !== undefined,
    async read(parts): Promise<unknown> {
      if (takesFields && parts.every(isField)) {
        const texts = await Promise.all(parts.map(textOf));
        return type.bind(
          gatherFormValues(texts, type, new PartErrors(limits)),
          { limits },
          new TextDialect(),
        );
      }
      const part = only(parts);
      return convert(part, [part.bytes]);
    },
    ...(type.streamed && { stream: convert }),
  };
}

function isField({ filename, contentType = TEXT }: PartHead): boolean {
  return filename === undefined && contentType.essence === TEXT.essence;
}

/** A file wanted as a string or as bytes is taken as it is. Otherwise its label decides or, if that says nothing, its extension. */
function chooseReader(part: PartHead, { kind }: BodyType, choice: ReaderSelector): ChosenReader {
  const label = part.contentType?.essence ?? TEXT.essence;
  const extension = /\.(\w+)$/.exec(part.filename ?? '')?.[1]?.toLowerCase();
  const raw =
    kind === 'bytes' ? 'bin' : kind === 'string' && part.filename !== undefined ? 'txt' : undefined;
  const chosen =
    (raw && choice.findByFormatName(raw)) ??
    (VAGUE.includes(label) ? undefined : choice.find(label)) ??
    choice.findByFormatName(isField(part) ? 'json' : (extension ?? '')) ??
    choice.find(label);
  if (chosen) return chosen;
  const what = part.filename ? `${describeValue(part.filename)}, labelled ${label},` : label;
  throw new HttpError(
    415,
    `${what} can't be read here. Send one of: ${choice.readable.join(', ')}.`,
    {
      code: 'unsupported-media-type',
      params: { found: label, supported: choice.readable },
    },
  );
}

function only([first, ...others]: readonly [Part, ...Part[]]): Part {
  if (others.length === 0) return first;
  throw new HttpError(400, `Expected one, but found ${others.length + 1}. Send it once.`, {
    code: 'malformed-body',
  });
}

function toFile({ filename = '', contentType, bytes }: Part): MultipartFile {
  return Object.assign(
    new MultipartFile(),
    { filename, bytes },
    contentType && { contentType: contentType.essence },
  );
}

import { holdsText } from '#converters';
import {
  BodyInput,
  HttpError,
  onlyOnce,
  parseMediaType,
  ReaderSelector,
  requireMediaType,
  type MediaType,
} from '#core';
import { canMapErrors, MAP_ERRORS } from '#internal';
import { splitMultipart } from './multipart';
import { missingBody, type BodyArgument, type BodyBinder, type BodyContext } from './body-binder';
import { createPartReader, type Part, type PartReader } from './part-reader';
import { bufferUpload, type ExpectedPart, type StreamedPart, type Upload } from './upload';

const MULTIPART = 'multipart/form-data';

/** One `RequestPart` of a handler. */
interface PartArgument extends PartReader, ExpectedPart {
  /** The position among the handler's parameters. */
  readonly index: number;
  readonly required: boolean;
}

/** Prepares the binder for all the `RequestPart`s of a handler. */
export function prepareParts(parts: readonly BodyArgument[], context: BodyContext): BodyBinder {
  const { limits, consumes } = context;
  checkConsumesMultipart(consumes);

  const partArguments = parts.map((part) => preparePartArgument(part, context));
  const isBodyRequired = partArguments.some(({ required }) => required);
  const limitName = partArguments.some(({ isStreamed }) => isStreamed) ? 'stream' : 'body';

  return {
    description: {
      required: isBodyRequired,
      formats: [],
      parts: partArguments.map(({ name, type, required }) => ({ name, type, required })),
    },
    canRead: (contentType) => parseMediaType(contentType)?.essence === MULTIPART,

    chooseReader(exchange, hasBody) {
      const header = exchange.requestHeaders['content-type'];
      const contentType = parseMediaType(header ?? '');
      if (hasBody && contentType?.essence !== MULTIPART) {
        throw ReaderSelector.unsupported(header, [MULTIPART]);
      }

      return async (args) => {
        if (!hasBody && isBodyRequired) throw missingBody();
        if (!hasBody) return;
        if (exchange.body.isConsumed)
          throw new Error('Earlier middleware has read the multipart body.');

        const input = new BodyInput(contentType as MediaType, exchange.body, limits, limitName);
        const partChunks = splitMultipart(input);
        // The handler may never read a streamed part to its end.
        exchange.onEnd(() => void partChunks.return(undefined).catch(() => undefined));

        const upload = await bufferUpload(partChunks, partArguments, limits.body);
        for (const argument of partArguments) {
          args[argument.index] = await bindPartArgument(argument, upload);
        }
      };
    },
  };
}

function checkConsumesMultipart(consumes: readonly string[] | undefined): void {
  const isMultipartOnly =
    consumes?.length === 1 && requireMediaType(consumes[0] as string).essence === MULTIPART;
  if (!isMultipartOnly) {
    throw new Error(
      `RequestPart needs consumes: '${MULTIPART}', ` +
        'since a browser sends that across origins with no preflight',
    );
  }
}

function preparePartArgument(part: BodyArgument, context: BodyContext): PartArgument {
  const reader = createPartReader(part, context);
  return {
    ...reader,
    index: part.index,
    name: part.name as string,
    required: part.required ?? true,
    isStreamed: reader.type.streamed,
  };
}

async function bindPartArgument(argument: PartArgument, upload: Upload): Promise<unknown> {
  const { name, required, type } = argument;
  const parts = upload.parts.filter((part) => part.name === name && isFilledIn(part, argument));
  const streamedPart = upload.streamedPart?.head.name === name ? upload.streamedPart : undefined;

  const isMissing = parts.length === 0 && !streamedPart;
  if (isMissing && required) throw missingPart(name, upload);

  try {
    const value = await readParts(argument, parts, streamedPart);
    if (!type.streamed || !value) return value;
    if (!canMapErrors(value)) {
      return onlyOnce(addPartNameToErrors(name, value as AsyncIterable<unknown>));
    }

    value[MAP_ERRORS]((error) => withPartName(name, error));
    return value;
  } catch (error) {
    throw withPartName(name, error);
  }
}

/**
 * A browser sends an input that was left alone as an empty part, which counts as missing. The
 * exceptions are an empty file with a name, and a required text field, which is the empty string.
 */
function isFilledIn({ bytes, filename }: Part, { required, type }: PartArgument): boolean {
  if (bytes.length > 0 || filename) return true;
  return required && filename === undefined && holdsText(type);
}

/** Reads the parts that have an argument's name. Returns undefined if there are none. */
function readParts(
  reader: PartReader,
  [first, ...others]: readonly Part[],
  streamedPart: StreamedPart | undefined,
): unknown {
  if (first && streamedPart) {
    const message = 'Expected one, but found more. Send it once.';
    throw new HttpError(400, message, { code: 'malformed-body' });
  }
  if (streamedPart) return reader.readStream?.(streamedPart.head, streamedPart.chunks);
  return first ? reader.read([first, ...others]) : undefined;
}

function missingPart(name: string, { streamedPart }: Upload): HttpError {
  // The part may have been sent after the streamed one, where it comes too late.
  const remedy = streamedPart ? `Send it before "${streamedPart.head.name}".` : 'Add it.';
  return new HttpError(400, `The part "${name}" is required, but is missing. ${remedy}`, {
    code: 'missing-part',
    params: { part: name },
  });
}

/** Passes on a streamed part's items, whose errors come only while the handler iterates. */
async function* addPartNameToErrors(name: string, items: AsyncIterable<unknown>): AsyncGenerator {
  try {
    yield* items;
  } catch (error) {
    throw withPartName(name, error);
  }
}

function withPartName(name: string, error: unknown): unknown {
  if (!(error instanceof HttpError)) return error;

  const { status, code, errors, extensions, params, message } = error;
  return new HttpError(status, `Part "${name}": ${message}`, {
    code,
    errors,
    extensions,
    params: { ...params, part: name },
  });
}

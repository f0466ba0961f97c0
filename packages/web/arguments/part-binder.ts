import {
  BodyInput,
  HttpError,
  onlyOnce,
  parseMediaType,
  ReaderSelector,
  requireMediaType,
  type MediaType,
} from '#core';
import type { ArgumentSpec } from '../declarations/argument-spec';
import { splitMultipart } from '../http/multipart';
import { missingBody, type BodyBinder, type BodyContext } from './body-binder';
import { partReader, type Part, type PartReader } from './part-reader';
import { gatherUpload, type Expected, type StreamedPart } from './upload';

const MULTIPART = 'multipart/form-data';

interface PartArgument extends PartReader, Expected {
  readonly index: number;
  readonly required: boolean;
}

export function prepareParts(
  specs: readonly (readonly [ArgumentSpec, number])[],
  context: BodyContext,
): BodyBinder {
  const { limits, consumes } = context;
  if (consumes?.length !== 1 || requireMediaType(consumes[0] as string).essence !== MULTIPART) {
    throw new Error(
      `RequestPart needs consumes: '${MULTIPART}', since a browser sends that across origins with no preflight`,
    );
  }
  const readers = specs.map(([spec, index]): PartArgument => {
    const reader = partReader(spec, context);
    return {
      ...reader,
      index,
      name: spec.name as string,
      required: spec.options.required ?? true,
      streams: reader.type.streamed,
    };
  });
  const required = readers.some((reader) => reader.required);
  const sizeLimit = readers.some(({ streams }) => streams) ? 'stream' : 'body';
  return {
    described: {
      required,
      formats: [],
      parts: readers.map(({ name, type, required: needed }) => ({ name, type, required: needed })),
    },
    reads: (contentType) => parseMediaType(contentType)?.essence === MULTIPART,
    choose(exchange, hasBody) {
      const header = exchange.request.headers['content-type'];
      const contentType = parseMediaType(header ?? '');
      if (hasBody && contentType?.essence !== MULTIPART)
        throw ReaderSelector.unsupported(header, [MULTIPART]);
      return async (args) => {
        if (!hasBody && required) throw missingBody();
        if (!hasBody) return;
        if (exchange.body.taken) throw new Error('Earlier middleware has read the multipart body.');
        const pieces = splitMultipart(
          new BodyInput(contentType as MediaType, exchange.body, limits, sizeLimit),
        );
        exchange.onEnd(() => void pieces.return(undefined).catch(() => undefined));
        const { parts, streamed } = await gatherUpload(pieces, readers, limits.body);
        for (const reader of readers) args[reader.index] = await readNamed(reader, parts, streamed);
      };
    },
  };
}

async function readNamed(
  reader: PartArgument,
  parts: readonly Part[],
  streamed: StreamedPart | undefined,
): Promise<unknown> {
  const { name, required, type } = reader;
  // A browser sends an input that was left alone as an empty part.
  const filled = (part: Part): boolean =>
    part.bytes.length > 0 ||
    Boolean(part.filename) ||
    (required && part.filename === undefined && type.kind === 'string');
  const [first, ...others] = parts.filter((part) => part.name === name && filled(part));
  const isStreamed = streamed?.head.name === name;
  if (!first && !isStreamed && required) {
    const remedy = streamed ? `Send it before "${streamed.head.name}".` : 'Add it.';
    throw new HttpError(400, `The part "${name}" is required, but is missing. ${remedy}`, {
      code: 'missing-part',
      params: { part: name },
    });
  }
  try {
    if (first && isStreamed)
      throw new HttpError(400, 'Expected one, but found more. Send it once.', {
        code: 'malformed-body',
      });
    const value = await (isStreamed
      ? reader.stream?.(streamed.head, streamed.chunks)
      : first && reader.read([first, ...others]));
    return type.streamed && value ? onlyOnce(naming(name, value as AsyncIterable<unknown>)) : value;
  } catch (error) {
    throw inPart(name, error);
  }
}

async function* naming(name: string, items: AsyncIterable<unknown>): AsyncGenerator {
  try {
    yield* items;
  } catch (error) {
    throw inPart(name, error);
  }
}

function inPart(name: string, error: unknown): unknown {
  if (!(error instanceof HttpError)) return error;
  const { status, code, errors, params, message } = error;
  return new HttpError(status, `Part "${name}": ${message}`, {
    code,
    errors,
    params: { ...params, part: name },
  });
}

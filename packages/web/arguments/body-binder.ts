import type { IncomingHttpHeaders } from 'node:http';
import { types } from 'node:util';
import { tableSchemaOf } from '#converters';
import {
  covers,
  formatMediaType,
  HttpError,
  isPromise,
  ReaderSelector,
  requireMediaType,
  resolveType,
  type ChosenReader,
  type Limits,
  type Registry,
} from '#core';
import type { ArgumentSpec } from '../declarations/argument-spec';
import type { BodyDescription } from '../declarations/route-description';
import type { Exchange } from '../request/exchange';

/** Reads a route's body into the arguments that come from it. */
export interface BodyBinder {
  readonly described: BodyDescription;
  /** Throws a 415 for a body that can't be read. */
  choose(exchange: Exchange, hasBody: boolean): ReadBody;
  /** Whether it has a reader for a Content-Type. */
  reads(contentType: string): boolean;
}

export type ReadBody = (args: unknown[]) => Promise<void>;

export interface BodyContext {
  readonly registry: Registry;
  readonly limits: Limits;
  readonly consumes: readonly string[] | undefined;
  /** `consumes` is the method's own, so each of its media types must be of use. */
  readonly ownConsumes: boolean;
}

export function prepareBody(
  spec: ArgumentSpec,
  index: number,
  { registry, limits, consumes, ownConsumes }: BodyContext,
): BodyBinder {
  const choice = new ReaderSelector(registry.readers(spec.type, 'request', limits, consumes));
  const { readers } = choice;
  const unread = consumes?.find(
    (name) => !readers.some(({ range }) => covers(requireMediaType(name).essence, range.essence)),
  );
  if (readers.length === 0 || (ownConsumes && unread)) {
    const hint = unread?.startsWith('multipart/')
      ? '; a multipart body is bound with RequestPart'
      : '';
    throw new Error(
      `no converter reads ${resolveType(spec.type, 'request').name}${unread ? ` as ${unread}` : ''}${hint}`,
    );
  }
  const { required = true } = spec.options;
  return {
    described: {
      required,
      formats: readers.map(({ range, type }) => ({ mediaType: formatMediaType(range), type })),
      parts: [],
    },
    reads: (contentType) => choice.find(contentType) !== undefined,
    choose(exchange, hasBody) {
      const chosen = hasBody ? choice.choose(exchange.request.headers['content-type']) : undefined;
      return async (args) => {
        const { body } = exchange;
        const exists = chosen !== undefined && body.exists();
        if (!chosen || !(isPromise(exists) ? await exists : exists)) {
          if (required) throw missingBody();
          return;
        }
        args[index] = await (body.taken
          ? bindParsed(exchange.request.body, chosen)
          : chosen.reader.read(chosen.contentType, body));
      };
    },
  };
}

export function missingBody(): HttpError {
  return new HttpError(400, 'The request has no body, but needs one.', { code: 'missing-body' });
}

/** RFC 9110 §14.5: a part must not be taken for the whole. */
export function refusePartialBody({ 'content-range': range }: IncomingHttpHeaders): void {
  const [, last, size] = /^bytes 0-(\d+)\/(\d+)$/i.exec(range ?? '') ?? [];
  if (range === undefined || Number(last) + 1 === Number(size)) return;
  throw new HttpError(
    400,
    'The body has a Content-Range, but must be whole here. Send all of it.',
    {
      code: 'partial-body',
    },
  );
}

/** Earlier middleware has read the body: as bytes, as text, or into data. */
function bindParsed(parsed: unknown, { reader, contentType }: ChosenReader): unknown {
  const { essence, parameters } = contentType;
  const isJson = /[/+]json$/.test(essence);
  if (parsed === undefined)
    throw new Error('Earlier middleware has read the body, and left nothing in request.body.');
  if (types.isUint8Array(parsed)) return reader.read(contentType, { chunks: [parsed] });
  if (typeof parsed === 'string' && !(isJson && reader.type.kind === 'string')) {
    return reader.read(
      { essence, parameters: { ...parameters, charset: 'utf-8' } },
      { chunks: [Buffer.from(parsed)] },
    );
  }
  // The form's converter knows of checkboxes, dotted names and lists of one.
  if (essence === 'application/x-www-form-urlencoded' && reader.type.kind === 'model') {
    const columns = tableSchemaOf(reader.type).columns.flatMap(({ names }) => names);
    return bindParsed(new URLSearchParams(formFields(parsed, '', columns)).toString(), {
      reader,
      contentType,
    });
  }
  const { type, limits } = reader;
  return reader.finish(
    isJson ? type.fromPlain(parsed, { limits }) : type.fromText(parsed, { limits }),
  );
}

function formFields(data: unknown, name: string, columns: readonly string[]): [string, string][] {
  if (
    typeof data === 'object' &&
    data !== null &&
    !Array.isArray(data) &&
    !columns.includes(name)
  ) {
    return Object.entries(data).flatMap(([key, value]) =>
      formFields(value, name === '' ? key : `${name}.${key}`, columns),
    );
  }
  return [data]
    .flat()
    .map((value) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
}

import type { IncomingHttpHeaders } from 'node:http';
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
  type TypeRef,
} from '#core';
import type { BodyDescription } from '../declarations/body-description';
import type { Exchange } from '../exchange/exchange';
import { bindParsedBody } from './parsed-body';

/** Reads a route's body into its `RequestBody` argument, or into its `RequestPart` arguments. */
export interface BodyBinder {
  readonly description: BodyDescription;
  /** Chooses by the request's Content-Type, and reads nothing yet. Throws a 415. */
  chooseReader(exchange: Exchange, hasBody: boolean): ReadBody;
  canRead(contentType: string): boolean;
}

/** Reads the body, and stores the result among the handler's arguments. */
export type ReadBody = (args: unknown[]) => Promise<void>;

/** The settings of a route that concern its request body. */
export interface BodyContext {
  readonly registry: Registry;
  readonly limits: Limits;
  readonly consumes: readonly string[] | undefined;
  /**
   * Whether `consumes` stands on the method, which must then be able to read each of its media
   * types. A class's `consumes` is only a default, and may name more than one method can use.
   */
  readonly isConsumesOnMethod: boolean;
}

/** What a `RequestBody` or a `RequestPart` declares. */
export interface BodyArgument {
  /** Its position among the handler's parameters. */
  readonly index: number;
  readonly type: TypeRef;
  /** Set for a part. */
  readonly name?: string | undefined;
  /** Default `true`. */
  readonly required?: boolean | undefined;
}

/** Prepares the binder for a `RequestBody`. */
export function prepareBody(
  { index, type: bodyType, required = true }: BodyArgument,
  context: BodyContext,
): BodyBinder {
  const { registry, limits, consumes } = context;
  const selector = new ReaderSelector(registry.readers(bodyType, 'request', limits, consumes));
  checkReadable(bodyType, selector, context);

  const formats = selector.readers.map(({ range, type, converter }) => ({
    mediaType: formatMediaType(range),
    type,
    converter,
  }));

  return {
    description: { required, formats, parts: [] },
    canRead: (contentType) => selector.find(contentType) !== undefined,

    chooseReader(exchange, hasBody) {
      const contentType = exchange.requestHeaders['content-type'];
      const chosen = hasBody ? selector.choose(contentType) : undefined;

      return async (args) => {
        // A body that the headers announced as chunked may still turn out to be empty.
        let exists = chosen ? exchange.body.exists() : false;
        if (isPromise(exists)) exists = await exists;

        if (chosen && exists) args[index] = await readBody(exchange, chosen);
        else if (required) throw missingBody();
      };
    },
  };
}

/** Throws if no converter reads the type at all, or none in a media type that the method names. */
function checkReadable(
  type: TypeRef,
  { readers }: ReaderSelector,
  { consumes, isConsumesOnMethod }: BodyContext,
): void {
  const hasReader = (mediaType: string): boolean =>
    readers.some(({ range }) => covers(requireMediaType(mediaType).essence, range.essence));
  const unreadable = consumes?.find((mediaType) => !hasReader(mediaType));
  const lacksRequiredReader = isConsumesOnMethod && unreadable !== undefined;
  if (readers.length > 0 && !lacksRequiredReader) return;

  let message = `no converter reads ${resolveType(type, 'request').name}`;
  if (unreadable) message += ` as ${unreadable}`;
  if (unreadable?.startsWith('multipart/')) {
    message += '; a multipart body is bound with RequestPart';
  }
  throw new Error(message);
}

function readBody(exchange: Exchange, chosen: ChosenReader): unknown {
  const { body } = exchange;
  if (body.isConsumed) return bindParsedBody(exchange.parsedBody, chosen);
  return chosen.reader.read(chosen.contentType, body);
}

export function missingBody(): HttpError {
  return new HttpError(400, 'The request has no body, but needs one.', { code: 'missing-body' });
}

/**
 * Throws a 400 if Content-Range says that the body is only a part of something, which must not be
 * taken for the whole (RFC 9110 §14.5). A range that covers it all, such as `bytes 0-9/10`, passes.
 */
export function refusePartialBody(headers: IncomingHttpHeaders): void {
  const range = headers['content-range'];
  if (range === undefined) return;

  const [, lastByte, size] = /^bytes 0-(\d+)\/(\d+)$/i.exec(range) ?? [];
  const isWhole = Number(lastByte) + 1 === Number(size);
  if (isWhole) return;

  const message = 'The body has a Content-Range, but must be whole here. Send all of it.';
  throw new HttpError(400, message, { code: 'partial-body' });
}

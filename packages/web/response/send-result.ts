import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { types } from 'node:util';
import {
  contentTypeOf,
  formatMediaType,
  HttpError,
  isAsyncIterable,
  isPromise,
  isTextual,
  type Content,
  type OutputMessage,
  type Writer,
} from '#core';
import { ResponseEntity, type EntityParts } from '../declarations/response-entity';
import { contentTag, isNotModified, versionTag } from '../http/entity-tags';
import type { Headers } from '../http/headers';
import { encodeUrl } from '../http/public-url';
import type { Exchange } from '../request/exchange';
import { finish } from './finish';
import { ItemSource } from './item-source';
import { hasNoBody, type ResponsePlan } from './response-plan';
import { sendStream } from './send-stream';

/** What an error gives to the response of its exception handler. */
export interface ErrorDefaults {
  readonly status: number;
  readonly headers: Headers;
}

/** Turns what a handler returned into the response. */
export function sendResult(
  exchange: Exchange,
  plan: ResponsePlan,
  result: unknown,
  failure?: ErrorDefaults,
): Promise<void> | undefined {
  if (result instanceof HttpError) throw result;
  const { response } = exchange;
  const entity = result instanceof ResponseEntity ? (result as ResponseEntity<unknown>) : undefined;
  const value = entity ? entity.content : result;
  const source = isAsyncIterable(value) ? new ItemSource(value) : undefined;
  if (response.headersSent || (!failure && isPipedInto(response, result))) {
    // A stream that the handler also returns may be the very one that it is sending.
    if (!(value instanceof Readable && value.readableFlowing !== null)) source?.close();
    return undefined;
  }
  const status = entity?.statusCode ?? plan.status ?? failure?.status ?? defaultStatus(response, value);
  const headers = entity || failure ? headersOf(exchange, entity?.parts, failure) : {};
  if (value === undefined && !entity && exchange.writer)
    throw new TypeError('The handler returned nothing, but declares a @ResponseBody.');
  if (value === undefined || hasNoBody(status)) {
    source?.close();
    if (entity?.parts.version !== undefined) headers.etag = versionTag(entity.parts.version);
    finish(exchange, status, headers);
    return undefined;
  }
  const send = (): Promise<void> | undefined => {
    if (!entity && !plan.sendsBody)
      throw new TypeError('The handler returned a value, but has no @ResponseBody. Add one, or use @RestController.');
    const writer = plan.writerFor(exchange, value, entity?.parts.contentType, !exchange.isSafe || status >= 300);
    return sendBody(new Output(exchange, writer, status, headers), source ?? value, entity?.parts.version);
  };
  return source ? source.closeAfter(exchange, send) : send();
}

/** The handler has left the response to a stream, which has written nothing yet. */
function isPipedInto(response: ServerResponse, result: unknown): boolean {
  return (result === undefined || result === response) && response.listenerCount('unpipe') > 0;
}

function defaultStatus({ statusCode }: ServerResponse, value: unknown): number {
  return statusCode === 200 && value === undefined ? 204 : statusCode;
}

function headersOf(exchange: Exchange, parts: EntityParts | undefined, failure: ErrorDefaults | undefined): Headers {
  const headers = { ...failure?.headers, ...parts?.headers };
  const location = parts?.location;
  if (location === undefined) return headers;
  const url =
    typeof location === 'object' && 'toUrl' in location ? location.toUrl(exchange.baseUrl) : location.toString();
  return { ...headers, location: encodeUrl(url) };
}

function sendBody(output: Output, value: unknown, version: string | number | undefined): Promise<void> | undefined {
  if (version !== undefined) {
    output.headers.etag = versionTag(version, formatMediaType(output.writer.mediaType));
    if (answeredUnchanged(output)) return undefined;
  }
  // A converter that can't stream would gather all the items, for a body that is not sent.
  const spared = value instanceof ItemSource && output.method === 'HEAD' && !output.writer.converter.writeItems;
  const content = spared ? Readable.from([]) : output.writer.write(value, output);
  return isPromise(content) ? content.then((written) => sendContent(output, written)) : sendContent(output, content);
}

function sendContent(output: Output, content: Content): Promise<void> | undefined {
  const { exchange, status, headers, mediaType } = output;
  const label = (isText: boolean): Headers => {
    headers['content-type'] = contentTypeOf(output, isText);
    headers['x-content-type-options'] = 'nosniff';
    return headers;
  };
  if (isAsyncIterable(content)) {
    return sendStream(exchange, status, content, (first) =>
      label(first === undefined ? isTextual(mediaType) : typeof first === 'string'),
    );
  }
  const isText = typeof content === 'string';
  if (!isText && !types.isUint8Array(content))
    throw new TypeError(`The converter for ${mediaType} wrote no string, bytes or AsyncIterable.`);
  const bytes = isText ? forSending(content) : content;
  if (status === 200 && exchange.isSafe && headers.etag === undefined) {
    headers.etag = (exchange.response.getHeader('etag') as string | undefined) ?? contentTag(bytes, mediaType);
    if (answeredUnchanged(output)) return undefined;
  }
  finish(exchange, status, label(isText), bytes);
  return undefined;
}

/** ASCII goes to the socket as it is. Other text is encoded once, not for its length, its ETag and the socket in turn. */
function forSending(text: string): string | Uint8Array {
  return Buffer.byteLength(text) === text.length ? text : Buffer.from(text);
}

function answeredUnchanged({ exchange, status, headers }: Output): boolean {
  const unchanged = status < 300 && exchange.isSafe && isNotModified(exchange.request.headers, headers.etag as string);
  if (unchanged) finish(exchange, 304, headers);
  return unchanged;
}

class Output implements OutputMessage {
  readonly mediaType: string;
  readonly parameters: Record<string, string> = {};

  constructor(
    readonly exchange: Exchange,
    readonly writer: Writer,
    readonly status: number,
    readonly headers: Headers,
  ) {
    this.mediaType = writer.mediaType.essence;
    Object.assign(this.parameters, writer.mediaType.parameters);
  }

  get method(): string {
    return this.exchange.method;
  }

  get query(): URLSearchParams {
    return this.exchange.query;
  }

  get url(): string {
    return this.exchange.url;
  }

  get baseUrl(): string {
    return this.exchange.baseUrl;
  }
}

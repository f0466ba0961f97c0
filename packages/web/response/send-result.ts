import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { HttpError, ignoreRejection, isAsyncIterable, requireMediaType } from '#core';
import { ResponseEntity, type EntityParts } from '../declarations/response-entity';
import { formatLastModified } from '../http/conditions';
import { isOfVersion, tagsIn, versionTag } from '../http/entity-tags';
import type { Headers } from '../http/headers';
import { encodeUrl } from '../http/public-url';
import type { Exchange } from '../request/exchange';
import { endResponse } from './end-response';
import { ItemSource } from './item-source';
import { tagOf, type Head } from './output';
import { hasNoBody, type ResponsePlan } from './response-plan';
import { sendBody } from './send-body';
import { sendFile } from './send-file';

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
  const { response } = exchange;
  const entity = result instanceof ResponseEntity ? (result as ResponseEntity<unknown>) : undefined;
  const parts = entity?.parts;
  const value = entity ? (parts?.raw === undefined ? entity.content : parts.raw) : result;
  const isAnswered = response.headersSent || (!failure && isPipedInto(response, result));
  // A stream that the handler also returns may be the very one that it is sending.
  if (isAnswered && value instanceof Readable && value.readableFlowing !== null) return undefined;
  const type = entity || plan.sendsBody || isAsyncIterable(value) ? plan.valueType : undefined;
  exchange.resources.take(result, type);
  if (result instanceof HttpError) throw result;
  if (isAnswered || exchange.clientLeft) {
    exchange.resources.refuse();
    return undefined;
  }

  const status =
    entity?.statusCode ?? plan.status ?? failure?.status ?? defaultStatus(response, value);
  const headers = entity || failure ? headersOf(exchange, parts, failure) : {};
  const head = { exchange, status, parts, headers, limits: plan.limits };
  if (parts?.file) return sendFile(head, parts.file);
  if (value === undefined && !entity && exchange.writer)
    throw new TypeError('The handler returned nothing, but declares a @ResponseBody.');
  if (value === undefined || hasNoBody(status)) {
    if (value !== undefined) exchange.resources.refuse();
    if (parts?.version !== undefined)
      head.headers.etag = tagWithoutBody(head, plan, value, parts.version);
    endResponse(exchange, status, head.headers);
    return undefined;
  }
  if (!entity && !plan.sendsBody) {
    throw new TypeError(
      'The handler returned a value, but has no @ResponseBody. Add one, or use @RestController.',
    );
  }
  if (!isAsyncIterable(value)) return sendBody(head, plan, value);
  const source = new ItemSource(value, exchange, type?.item ?? type);
  exchange.resources.release(value);
  return source.closeAfter(() => sendBody(head, plan, source));
}

/** A 304 has the tag that its 200 would have had. */
function tagWithoutBody(
  head: Head,
  plan: ResponsePlan,
  value: unknown,
  version: string | number,
): string {
  const { exchange, status, parts } = head;
  if (status !== 304) return versionTag(version);
  // With neither a type nor a value to go by, the tag that the client holds shows which format it has.
  const held = tagsIn(exchange.request.headers['if-none-match'] ?? '').filter((tag) =>
    isOfVersion(tag, version),
  );
  if (!exchange.writer && value === undefined && held.length === 1) return held[0] as string;
  const mediaType =
    parts?.contentType === undefined
      ? plan.likelyType(exchange, value)
      : requireMediaType(parts.contentType);
  return mediaType ? tagOf(head, version, mediaType) : versionTag(version);
}

/** The handler has left the response to a stream, which has written nothing yet. */
function isPipedInto(response: ServerResponse, result: unknown): boolean {
  return (result === undefined || result === response) && response.listenerCount('unpipe') > 0;
}

function defaultStatus({ statusCode }: ServerResponse, value: unknown): number {
  return statusCode === 200 && value === undefined ? 204 : statusCode;
}

function headersOf(
  exchange: Exchange,
  parts: EntityParts | undefined,
  failure: ErrorDefaults | undefined,
): Headers {
  const headers = { ...failure?.headers, ...parts?.headers };
  if (parts?.lastModified) headers['last-modified'] = formatLastModified(parts.lastModified);
  const location = parts?.location;
  if (location === undefined) return headers;
  const url =
    typeof location === 'object' && 'toUrl' in location
      ? ignoreRejection(location.toUrl(exchange.baseUrl))
      : location.toString();
  return { ...headers, location: encodeUrl(url) };
}

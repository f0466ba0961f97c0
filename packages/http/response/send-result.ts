// The first of the steps that send a response. Each is in a file of its name:
//
//   sendResult    decides the status and the headers, and whether there is a body
//   sendBody      chooses the format, and has a converter write the value
//   sendContent   adds Content-Type and ETag to the text or bytes that come of that
//   endResponse   writes them whole, or `sendStream` writes them as they come
import { Readable } from 'node:stream';
import { HttpError, ignoreRejection, requireMediaType } from '#core';
import { isAsyncIterable } from '#internal';
import { ResponseEntity, type EntityParts, type Location } from '../declarations/response-entity';
import { formatLastModified } from '../headers/conditions';
import { formatVersionTag, isTagOfVersion, parseTags } from '../headers/entity-tags';
import type { ResponseHeaders } from '../headers/headers';
import { encodeUrl } from '../headers/encode-url';
import type { Exchange } from '../exchange/exchange';
import type { ResponseSink } from '../exchange/host';
import { endResponse } from './end-response';
import { ItemSource } from './item-source';
import { entityTagOf, type ResponseDraft } from './output';
import { isBodilessStatus, type ResponsePlan } from './response-plan';
import { sendBody } from './send-body';

/** An error's status and headers, which its exception handler's response has by default. */
export interface ErrorDefaults {
  readonly status: number;
  readonly headers: ResponseHeaders;
}

/**
 * Turns what a handler returned into the response. Like the steps after it, it returns a promise
 * only if it has to wait, so that most responses are sent in the same tick.
 *
 * @param errorDefaults Present where the result is an exception handler's.
 */
export function sendResult(
  exchange: Exchange,
  plan: ResponsePlan,
  result: unknown,
  errorDefaults?: ErrorDefaults,
): Promise<void> | undefined {
  const { response } = exchange;
  const entity = result instanceof ResponseEntity ? (result as ResponseEntity<unknown>) : undefined;
  const value = entity ? bodyOf(entity) : result;

  // A handler may answer by itself, through the host's response. If it also returns a stream that
  // is being read, that may be the very stream that it is sending, and must be left open.
  const isAnswered = response.headersSent || (!errorDefaults && exchange.isPipedInto(result));
  if (isAnswered && isStreamInUse(value)) return undefined;

  const isMeantAsBody = entity !== undefined || plan.sendsBody || isAsyncIterable(value);
  exchange.resources.track(result, isMeantAsBody ? plan.valueType : undefined);

  if (result instanceof HttpError) throw result;
  if (isAnswered || exchange.isDisconnected) {
    exchange.resources.closeAll();
    return undefined;
  }

  const status =
    entity?.statusCode ?? plan.status ?? errorDefaults?.status ?? defaultStatusOf(response, value);
  const entityParts = entity?.parts;
  const headers = collectHeaders(exchange, entityParts, errorDefaults);
  const draft = { exchange, status, entityParts, headers, limits: plan.limits };
  return sendDraft(draft, plan, value);
}

/** Sends the response with a file, with no body, or with `value` as its body. */
function sendDraft(
  draft: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
): Promise<void> | undefined {
  const { exchange, status, entityParts } = draft;
  if (entityParts?.file) return plan.sendFile(draft, entityParts.file);

  const isEntity = entityParts !== undefined;
  const hasDeclaredType = exchange.writer !== undefined;
  if (value === undefined && !isEntity && hasDeclaredType) {
    throw new TypeError('The handler returned nothing, but declares a @ResponseBody.');
  }
  if (value === undefined || isBodilessStatus(status)) {
    sendWithoutBody(draft, plan, value);
    return undefined;
  }

  if (!isEntity && !plan.sendsBody) {
    throw new TypeError(
      'The handler returned a value, but has no @ResponseBody. Add one, or use @RestController.',
    );
  }
  if (isAsyncIterable(value)) return sendIterable(draft, plan, value);
  return sendBody(draft, plan, value);
}

function sendIterable(
  draft: ResponseDraft,
  plan: ResponsePlan,
  iterable: AsyncIterable<unknown>,
): Promise<void> {
  const { exchange } = draft;
  const itemType = plan.valueType.item ?? plan.valueType;
  const source = new ItemSource(iterable, exchange, itemType);
  // From here on, it is the `ItemSource` that closes the iterable.
  exchange.resources.untrack(iterable);
  return source.closeAfter(() => sendBody(draft, plan, source));
}

/** @param unsentValue Any value that the handler returned, though the status allows no body. */
function sendWithoutBody(draft: ResponseDraft, plan: ResponsePlan, unsentValue: unknown): void {
  const { exchange, status, headers } = draft;
  if (unsentValue !== undefined) exchange.resources.closeAll();

  const version = draft.entityParts?.version;
  if (version !== undefined) {
    headers.etag =
      status === 304
        ? notModifiedTagOf(draft, plan, unsentValue, version)
        : formatVersionTag(version);
  }
  endResponse(exchange, status, headers);
}

/** A 304 has the ETag that the 200 would have had (RFC 9110 §15.4.5), which names its format. */
function notModifiedTagOf(
  draft: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
  version: string | number,
): string {
  const { exchange, entityParts } = draft;

  // With neither a declared type nor a value, only the client's tag shows which format it has.
  if (!exchange.writer && value === undefined) {
    const clientTags = parseTags(exchange.requestHeaders['if-none-match'] ?? '');
    const matchingTags = clientTags.filter((tag) => isTagOfVersion(tag, version));
    if (matchingTags.length === 1) return matchingTags[0] as string;
  }

  const mediaType =
    entityParts?.contentType === undefined
      ? plan.predictMediaType(exchange, value)
      : requireMediaType(entityParts.contentType);
  return mediaType ? entityTagOf(draft, version, mediaType) : formatVersionTag(version);
}

function bodyOf({ parts, content }: ResponseEntity<unknown>): unknown {
  // Not `??`: `ResponseEntity.raw` stores missing content as null, which is to fail when sent.
  return parts.raw === undefined ? content : parts.raw;
}

/** `readableFlowing` is null until something starts to read a Node stream. */
function isStreamInUse(value: unknown): boolean {
  return value instanceof Readable && value.readableFlowing !== null;
}

/** The status that is set on the host's response. A 200 with nothing to send becomes a 204. */
function defaultStatusOf({ statusCode }: ResponseSink, value: unknown): number {
  return statusCode === 200 && value === undefined ? 204 : statusCode;
}

function collectHeaders(
  exchange: Exchange,
  entityParts: EntityParts | undefined,
  errorDefaults: ErrorDefaults | undefined,
): ResponseHeaders {
  if (!entityParts && !errorDefaults) return {};

  const headers = { ...errorDefaults?.headers, ...entityParts?.headers };
  if (entityParts?.lastModified) {
    headers['last-modified'] = formatLastModified(entityParts.lastModified);
  }
  if (entityParts?.location !== undefined) {
    headers.location = encodeUrl(resolveLocation(entityParts.location, exchange));
  }
  return headers;
}

function resolveLocation(location: Location, exchange: Exchange): string {
  const isLink = typeof location === 'object' && 'toUrl' in location;
  return isLink ? ignoreRejection(location.toUrl(exchange.baseUrl)) : location.toString();
}

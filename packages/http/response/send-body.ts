import { Blob } from 'node:buffer';
import { Readable } from 'node:stream';
import { types } from 'node:util';
import {
  isByteSource,
  isPromise,
  parseMediaType,
  requireMediaType,
  type Content,
  type MediaType,
  type Writer,
} from '#core';
import { ItemSource } from './item-source';
import { EVENT_STREAM } from './live-responses';
import { Output, type ResponseDraft } from './output';
import type { ResponsePlan } from './response-plan';
import { sendContent } from './send-content';

const OCTET_STREAM = requireMediaType('application/octet-stream');
/** The formats whose items a client can read while the response is still in progress. */
const INCREMENTAL_FORMATS = [EVENT_STREAM, 'application/x-ndjson'];

/**
 * Sends a value as the response's body, in one of two ways. Most values are converted: a converter
 * writes them in the negotiated format. Raw content, such as a PDF's bytes, is sent as it is.
 */
export function sendBody(
  draft: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
): Promise<void> | undefined {
  if (draft.entityParts?.raw !== undefined) return sendRaw(draft, plan, value);
  if (plan.hasSpecificType || typeof value !== 'object') return sendConverted(draft, plan, value);
  if (value instanceof ItemSource) return sendUntypedSource(draft, plan, value);

  // A Uint8Array goes to the converters, so that a client that accepts only JSON gets it as base64.
  const isRaw = !types.isUint8Array(value) && isByteSource(value);
  return isRaw ? sendRaw(draft, plan, value) : sendConverted(draft, plan, value);
}

/** With no declared type, an `AsyncIterable` may be a stream of bytes or a list of items. */
function sendUntypedSource(
  draft: ResponseDraft,
  plan: ResponsePlan,
  source: ItemSource,
): Promise<void> | undefined {
  if (isByteSource(source.iterable)) return sendRaw(draft, plan, source);

  // Only the first item shows which it is, but a HEAD request must leave the source unread.
  if (draft.exchange.method === 'HEAD') {
    const mayBeList = plan.canWrite(source, draft.entityParts?.contentType);
    return mayBeList ? sendConverted(draft, plan, source) : sendRaw(draft, plan, source);
  }

  return source.peek().then((first) => {
    const isRaw = types.isUint8Array(first);
    return isRaw ? sendRaw(draft, plan, source) : sendConverted(draft, plan, source);
  });
}

function sendConverted(
  draft: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
): Promise<void> | undefined {
  const { exchange, status, entityParts } = draft;
  // A 406 would hide a change that the handler has made, or the redirect or error that it returned.
  const mustAnswer = !exchange.isSafeMethod || status >= 300;
  const writer = plan.chooseWriter(exchange, value, entityParts?.contentType, mustAnswer);

  const output = new Output(draft, writer.mediaType);
  if (answerIfVersionMatches(output)) return undefined;

  const content = writeValue(writer, value, output, plan);
  if (isPromise(content)) return content.then((written) => sendContent(output, written));
  return sendContent(output, content);
}

function writeValue(
  writer: Writer,
  value: unknown,
  output: Output,
  plan: ResponsePlan,
): Content | Promise<Content> {
  const isSource = value instanceof ItemSource;
  if (isSource && writer.type.item && isByteSource(value.iterable)) writer.checkAcceptsByteStream();

  let writable = value;
  if (writer.type.kind === 'bytes') writable = toContent(value);
  else if (plan.liveResponses) writable = startLiveResponse(value, output, plan);

  // A converter that can't stream would collect all the items, for a body that HEAD doesn't send.
  const skipsItems = isSource && output.method === 'HEAD' && !writer.converter.writeItems;
  return skipsItems ? Readable.from([]) : writer.write(writable, output);
}

/** Returns what to write in place of `value`: for a source, items that closing the app can stop. */
function startLiveResponse(value: unknown, output: Output, plan: ResponsePlan): unknown {
  if (INCREMENTAL_FORMATS.includes(output.mediaType)) output.disableBuffering();
  if (!(value instanceof ItemSource)) return value;

  output.stallTimeout = plan.stallTimeoutOf(value);
  plan.liveResponses?.add(output.exchange, value, output.mediaType);
  return value.untilStopped();
}

function sendRaw(
  draft: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
): Promise<void> | undefined {
  const output = new Output(draft, rawMediaTypeOf(draft, plan, value));
  if (answerIfVersionMatches(output)) return undefined;

  if (value instanceof Blob) output.headers['content-length'] = String(value.size);
  return sendContent(output, toContent(value));
}

/** The entity's content type, else one from `produces`, else a Blob's, else `OCTET_STREAM`. */
function rawMediaTypeOf(
  { exchange, entityParts }: ResponseDraft,
  plan: ResponsePlan,
  value: unknown,
): MediaType {
  if (entityParts?.contentType !== undefined) return requireMediaType(entityParts.contentType);

  const negotiated = plan.chooseRawMediaType(exchange);
  if (negotiated) return negotiated;

  const blobType = value instanceof Blob ? parseMediaType(value.type) : undefined;
  return blobType ?? OCTET_STREAM;
}

/** A version gives the ETag before the body is written, so a 304 can spare writing it at all. */
function answerIfVersionMatches(output: Output): boolean {
  return output.entityParts?.version !== undefined && output.answerIfNotModified();
}

/** Turns the other containers of bytes into those that `sendContent` takes. */
function toContent(value: unknown): Content {
  if (value instanceof Blob) return value.stream() as AsyncIterable<Uint8Array>;
  if (types.isAnyArrayBuffer(value)) return new Uint8Array(value);
  if (types.isDataView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  return value as Content;
}

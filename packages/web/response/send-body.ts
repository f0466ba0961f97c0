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
} from '#core';
import { ItemSource } from './item-source';
import { EVENT_STREAM, type LiveResponses } from './live-responses';
import { Output, type Head } from './output';
import type { ResponsePlan } from './response-plan';
import { sendContent } from './send-content';

const BYTES = requireMediaType('application/octet-stream');
/** The formats that a client can read while they go on. */
const LIVE_FORMATS = [EVENT_STREAM, 'application/x-ndjson'];

/** Sends a handler's value: through a converter or, where it is in its format already, as it is. */
export function sendBody(
  head: Head,
  plan: ResponsePlan,
  value: unknown,
): Promise<void> | undefined {
  if (head.parts?.raw !== undefined) return sendRaw(head, plan, value);
  if (plan.isTyped || typeof value !== 'object') return sendWritten(head, plan, value);
  const items = value instanceof ItemSource ? value.items : undefined;
  // Bytes that are held whole can still be had as base64, by a client that accepts nothing else.
  if (!types.isUint8Array(value) && isByteSource(items ?? value)) return sendRaw(head, plan, value);
  if (!(value instanceof ItemSource)) return sendWritten(head, plan, value);
  // Only its first item tells a stream of bytes from a list, and HEAD leaves it unread.
  if (head.exchange.method === 'HEAD')
    return (plan.writesAny(value, head.parts?.contentType) ? sendWritten : sendRaw)(
      head,
      plan,
      value,
    );
  return value
    .peek()
    .then((first) => (types.isUint8Array(first) ? sendRaw : sendWritten)(head, plan, value));
}

function sendWritten(head: Head, plan: ResponsePlan, given: unknown): Promise<void> | undefined {
  const { exchange, status, parts } = head;
  const writer = plan.writerFor(
    exchange,
    given,
    parts?.contentType,
    !exchange.isSafe || status >= 300,
  );
  const output = new Output(head, writer.mediaType);
  if (parts?.version !== undefined && output.answerConditions()) return undefined;
  // A converter that can't stream would gather all the items, for a body that is not sent.
  const spared =
    given instanceof ItemSource && output.method === 'HEAD' && !writer.converter.writeItems;
  if (writer.type.item && given instanceof ItemSource && isByteSource(given.items))
    writer.refuseBytes();
  const value =
    writer.type.kind === 'bytes'
      ? asContent(given)
      : plan.live
        ? asLive(given, output, plan.live)
        : given;
  const content = spared ? Readable.from([]) : writer.write(value, output);
  return isPromise(content)
    ? content.then((written) => sendContent(output, written))
    : sendContent(output, content);
}

function asLive(value: unknown, output: Output, live: LiveResponses): unknown {
  if (LIVE_FORMATS.includes(output.mediaType)) output.goLive();
  if (!(value instanceof ItemSource)) return value;
  live.add(output.exchange, value, output.mediaType);
  return value.untilEnded();
}

function sendRaw(head: Head, plan: ResponsePlan, value: unknown): Promise<void> | undefined {
  const output = new Output(head, rawTypeOf(head, plan, value));
  if (head.parts?.version !== undefined && output.answerConditions()) return undefined;
  if (value instanceof Blob) output.headers['content-length'] = String(value.size);
  return sendContent(output, asContent(value));
}

function rawTypeOf({ exchange, parts }: Head, plan: ResponsePlan, value: unknown): MediaType {
  if (parts?.contentType !== undefined) return requireMediaType(parts.contentType);
  return (
    plan.typeOfBytes(exchange) ??
    (value instanceof Blob ? parseMediaType(value.type) : undefined) ??
    BYTES
  );
}

function asContent(value: unknown): Content {
  if (value instanceof Blob) return value.stream() as AsyncIterable<Uint8Array>;
  if (types.isAnyArrayBuffer(value)) return new Uint8Array(value);
  return types.isDataView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : (value as Content);
}

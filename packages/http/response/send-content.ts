import { types } from 'node:util';
import { contentTypeOf, isTextual, type Content } from '#core';
import { isAsyncIterable } from '#internal';
import { computeContentTag } from '../headers/entity-tags';
import type { ResponseHeaders } from '../headers/headers';
import { ANY_TYPE } from '../exchange/find-async-values';
import { endResponse } from './end-response';
import { ItemSource } from './item-source';
import type { Output } from './output';
import { sendStream } from './send-stream';
import type { Chunk } from './stall-guard';

/** Sends text or bytes that are in their final format, whole or as a stream. */
export function sendContent(output: Output, content: Content): Promise<void> | undefined {
  if (isAsyncIterable(content)) return sendChunks(output, content);

  if (typeof content !== 'string' && !types.isUint8Array(content)) {
    // Whatever it is may hold streams to close, or promises that reject.
    output.exchange.resources.track(content, ANY_TYPE);
    throw new TypeError(
      `The content for ${output.mediaType} is no string, bytes or AsyncIterable.`,
    );
  }
  sendWhole(output, content);
  return undefined;
}

function sendWhole(output: Output, content: string | Uint8Array): void {
  const { exchange, status, headers, mediaType } = output;
  const isText = typeof content === 'string';
  const body = isText ? encodeUnlessAscii(content) : content;

  const needsTag = status === 200 && exchange.isSafeMethod && headers.etag === undefined;
  if (needsTag) {
    const existingTag = exchange.response.getHeader('etag') as string | undefined;
    headers.etag = existingTag ?? computeContentTag(body, mediaType);
  }

  const hasTagOrDate = needsTag || output.entityParts?.lastModified !== undefined;
  if (hasTagOrDate && output.answerIfNotModified()) return;

  endResponse(exchange, status, addContentHeaders(output, isText), body);
}

function sendChunks(output: Output, chunks: AsyncIterable<Chunk>): Promise<void> {
  const { exchange, entityParts } = output;
  const source =
    chunks instanceof ItemSource
      ? (chunks as ItemSource<Chunk>)
      : new ItemSource(chunks, exchange, ANY_TYPE);
  const headersFor = (firstChunk?: Chunk): ResponseHeaders =>
    addContentHeaders(output, isTextStream(output, firstChunk));

  return source.closeAfter(() => {
    if (entityParts?.lastModified && output.answerIfNotModified()) return undefined;
    return sendStream(output, source, headersFor);
  });
}

/** Whether a stream consists of strings. With no first chunk to show it, the media type decides. */
function isTextStream(output: Output, firstChunk: Chunk | undefined): boolean {
  if (firstChunk !== undefined) return typeof firstChunk === 'string';
  return isTextual(output.mediaType) && !output.entityParts?.raw;
}

/** @param isText Whether the content is strings, which are sent and labelled as UTF-8. */
function addContentHeaders(output: Output, isText: boolean): ResponseHeaders {
  const { headers } = output;
  headers['content-type'] = contentTypeOf(output, isText);
  headers['x-content-type-options'] = 'nosniff';
  return headers;
}

/**
 * ASCII can go to the socket as it is. Other text is encoded once here, rather than three times:
 * for its length, for its ETag and for the socket.
 */
function encodeUnlessAscii(text: string): string | Uint8Array {
  const isAscii = Buffer.byteLength(text) === text.length;
  return isAscii ? text : Buffer.from(text);
}

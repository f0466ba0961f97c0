import { types } from 'node:util';
import { contentTypeOf, isAsyncIterable, isTextual, type Content } from '#core';
import { contentTag } from '../http/entity-tags';
import type { Headers } from '../http/headers';
import { ANY } from '../request/find-pending';
import { endResponse } from './end-response';
import { ItemSource } from './item-source';
import type { Output } from './output';
import { sendStream } from './send-stream';

/** Sends text or bytes, whole or as they come. */
export function sendContent(output: Output, content: Content): Promise<void> | undefined {
  if (isAsyncIterable(content)) return sendPieces(output, content);
  const { exchange, status, headers, mediaType } = output;
  const isText = typeof content === 'string';
  if (!isText && !types.isUint8Array(content)) {
    exchange.resources.take(content, ANY);
    throw new TypeError(`The content for ${mediaType} is no string, bytes or AsyncIterable.`);
  }
  const bytes = isText ? forSending(content) : content;
  const isTagged = status === 200 && exchange.isSafe && headers.etag === undefined;
  if (isTagged)
    headers.etag =
      (exchange.response.getHeader('etag') as string | undefined) ?? contentTag(bytes, mediaType);
  if (!((isTagged || output.parts?.lastModified) && output.answerConditions()))
    endResponse(exchange, status, labelled(output, isText), bytes);
  return undefined;
}

function sendPieces(output: Output, content: AsyncIterable<string | Uint8Array>): Promise<void> {
  const { exchange, mediaType } = output;
  const source =
    content instanceof ItemSource
      ? (content as ItemSource<string | Uint8Array>)
      : new ItemSource(content, exchange, ANY);
  const headersFor = (first?: string | Uint8Array): Headers =>
    labelled(
      output,
      first === undefined ? isTextual(mediaType) && !output.parts?.raw : typeof first === 'string',
    );
  return source.closeAfter(() =>
    output.parts?.lastModified && output.answerConditions()
      ? undefined
      : sendStream(output, source, headersFor),
  );
}

function labelled(output: Output, isText: boolean): Headers {
  const { headers } = output;
  headers['content-type'] = contentTypeOf(output, isText);
  headers['x-content-type-options'] = 'nosniff';
  return headers;
}

/** ASCII goes to the socket as it is. Other text is encoded once, not for its length, its ETag and the socket in turn. */
function forSending(text: string): string | Uint8Array {
  return Buffer.byteLength(text) === text.length ? text : Buffer.from(text);
}

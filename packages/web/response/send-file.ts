import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { HttpError } from '#core';
import {
  closeSource,
  formatVersionTag,
  mergeVary,
  setHeaders,
  type EntityParts,
  type ResponseDraft,
} from '#http';
import type { ExpressExchange } from '../request/express-exchange';

const CONDITIONAL_HEADERS = [
  'if-match',
  'if-none-match',
  'if-modified-since',
  'if-unmodified-since',
];
/** The statuses of a path that is malformed, outside the root, hidden or missing. */
const BAD_PATH_STATUSES = [400, 403, 404];

/** An error of Express's `response.sendFile`. */
interface SendFileError extends Error {
  readonly status?: number;
  readonly code?: string;
  readonly headers?: Record<string, string>;
}

/** Sends a `ResponseEntity.file` through Express, which handles ranges and conditional requests. */
export function sendFile(
  draft: ResponseDraft,
  { path, root }: NonNullable<EntityParts['file']>,
): Promise<void> {
  if (!isWellFormedPath(path)) throw createNotFoundError();

  const exchange = draft.exchange as ExpressExchange;
  const { request, response, isSafeMethod } = exchange;
  addFileHeaders(draft);
  const previousHeaders = response.getHeaders();
  setHeaders(response, { ...draft.headers, 'x-content-type-options': 'nosniff' });
  response.statusCode = 200;

  response.once('pipe', (fileStream) => exchange.onEnd(() => closeSource(fileStream)));
  exchange.releaseBody();

  // The conditions of a PUT or POST were about the change that has been made, not about this file.
  if (!isSafeMethod) {
    for (const name of CONDITIONAL_HEADERS) delete request.headers[name];
  }

  return new Promise((resolve, reject) => {
    const onDone = (error?: SendFileError): void => {
      if (!error || error.code === 'ECONNABORTED') {
        resolve();
        return;
      }
      if (!response.headersSent) removeAddedHeaders(response, previousHeaders);
      reject(translateError(error));
    };

    exchange.onEnd(resolve);
    response.sendFile(path, { root, index: false, acceptRanges: isSafeMethod }, onDone);
  });
}

/** A path may come from the client, so it may be anything: even text with a lone surrogate. */
function isWellFormedPath(path: unknown): boolean {
  return typeof path === 'string' && path !== '' && Buffer.from(path).toString() === path;
}

function addFileHeaders({ exchange, headers, entityParts }: ResponseDraft): void {
  const { response, vary } = exchange;
  if (entityParts?.contentType) headers['content-type'] = entityParts.contentType;
  if (entityParts?.version !== undefined) headers.etag = formatVersionTag(entityParts.version);
  if (vary !== '' || headers.vary) {
    headers.vary = mergeVary(response.getHeader('vary'), vary, headers.vary);
  }

  // Express's default, `public`, would let a shared cache keep a signed-in user's file.
  if (response.getHeader('cache-control') === undefined) headers['cache-control'] ??= 'no-cache';
}

/** The headers that describe the file must not go out with an error response. */
function removeAddedHeaders(response: ServerResponse, previousHeaders: OutgoingHttpHeaders): void {
  for (const name of response.getHeaderNames()) {
    if (!(name in previousHeaders)) response.removeHeader(name);
  }
}

/** Replaces the errors that a client causes, since Express's messages reveal the server's paths. */
function translateError(error: SendFileError): Error {
  const { status, code, headers } = error;
  if (status === 412) return new HttpError(412, "The file doesn't meet the request's conditions.");
  if (status === 416) {
    return new HttpError(416, 'The range is past the end of the file.', { headers: headers ?? {} });
  }

  const isBadPath = code === 'EISDIR' || BAD_PATH_STATUSES.includes(status ?? 500);
  return isBadPath ? createNotFoundError() : error;
}

function createNotFoundError(): HttpError {
  return new HttpError(404, 'There is no such file.');
}

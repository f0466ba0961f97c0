import { HttpError } from '#core';
import type { EntityParts } from '../declarations/response-entity';
import { versionTag } from '../http/entity-tags';
import { mergeVary } from '../http/headers';
import { closeSource } from '../request/result-resources';
import { setHeaders } from './end-response';
import type { Head } from './output';

const CONDITIONS = ['if-match', 'if-none-match', 'if-modified-since', 'if-unmodified-since'];

/** What Express's `send` reports. */
interface SendError extends Error {
  readonly status?: number;
  readonly code?: string;
  readonly headers?: Record<string, string>;
}

/** Has Express send a file, with its ranges and conditions. */
export function sendFile(
  { exchange, headers, parts }: Head,
  { path, root }: NonNullable<EntityParts['file']>,
): Promise<void> {
  // The path may be a client's, and be anything.
  if (typeof path !== 'string' || path === '' || Buffer.from(path).toString() !== path)
    throw noSuchFile();
  const { response, vary } = exchange;
  if (parts?.contentType) headers['content-type'] = parts.contentType;
  if (parts?.version !== undefined) headers.etag = versionTag(parts.version);
  if (vary !== '' || headers.vary)
    headers.vary = mergeVary(response.getHeader('vary'), vary, headers.vary);
  // Its own default, `public`, would let a shared cache keep a signed-in user's file.
  if (!response.hasHeader('cache-control')) headers['cache-control'] ??= 'no-cache';
  const earlier = response.getHeaders();
  setHeaders(response, { ...headers, 'x-content-type-options': 'nosniff' });
  response.statusCode = 200;
  response.once('pipe', (file) => exchange.onEnd(() => closeSource(file)));
  exchange.releaseBody();
  // They were about the change, which has been made, and not about this file.
  if (!exchange.isSafe) for (const name of CONDITIONS) delete exchange.request.headers[name];

  return new Promise((resolve, reject) => {
    exchange.onEnd(resolve);
    response.sendFile(
      path,
      { root, index: false, acceptRanges: exchange.isSafe },
      (error?: SendError) => {
        if (!error || error.code === 'ECONNABORTED') {
          resolve();
          return;
        }
        if (!response.headersSent)
          for (const name of response.getHeaderNames())
            if (!(name in earlier)) response.removeHeader(name);
        reject(toRefusal(error));
      },
    );
  });
}

/** `send`'s own messages name the file's place on the server. */
function toRefusal(error: SendError): Error {
  if (error.status === 412)
    return new HttpError(412, "The file doesn't meet the request's conditions.");
  if (error.status === 416)
    return new HttpError(416, 'The range is past the end of the file.', {
      headers: error.headers ?? {},
    });
  return error.code === 'EISDIR' || [400, 403, 404].includes(error.status ?? 500)
    ? noSuchFile()
    : error;
}

function noSuchFile(): HttpError {
  return new HttpError(404, 'There is no such file.');
}

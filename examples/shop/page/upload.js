// Sends a file to the import route. Unlike fetch, XMLHttpRequest reports an upload's progress.

/**
 * Resolves to the answer as a Blob. Rejects with the server's problem, or with one of the page's
 * own codes: `empty-file`, `cancelled`, `unreadable` or `unreachable`.
 */
export async function upload(file, query, { signal, onProgress }) {
  // The server would call an empty workbook, JSON or XML file malformed.
  if (file.size === 0) throw { code: 'empty-file' };

  const form = new FormData();
  form.append('file', file);

  const request = new XMLHttpRequest();
  request.open('POST', `products/import?${new URLSearchParams(query)}`);
  request.responseType = 'blob';
  request.upload.addEventListener('progress', ({ loaded, total }) => onProgress(loaded / total));
  signal.addEventListener('abort', () => request.abort());
  await new Promise((resolve) => {
    request.addEventListener('loadend', resolve);
    request.send(form);
  });

  if (signal.aborted) throw { code: 'cancelled' };
  if (request.status === 200) return request.response;
  if (request.status > 0) throw await problemOf(request);
  throw { code: (await isReadable(file)) ? 'unreachable' : 'unreadable' };
}

async function problemOf({ response, status }) {
  // A proxy's error page is not JSON.
  const problem = await new Response(response).json().catch(() => ({}));
  return { ...problem, status };
}

/** A browser refuses to read a file that has changed since it was chosen. */
async function isReadable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}

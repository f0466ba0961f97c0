type Fetch = (url: URL, init: RequestInit) => Promise<Response>;

const MAX_REDIRECTS = 20;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const CREDENTIAL_HEADERS = ['authorization', 'proxy-authorization', 'cookie'];
const BODY_HEADERS = ['content-type', 'content-encoding', 'content-language', 'content-location'];

/**
 * Follows redirects as `fetch` does, but keeps the client's headers from reaching another origin.
 * `fetch` drops only the standard credentials, and would pass on a header such as `X-Api-Key`.
 */
export async function followRedirects(
  send: Fetch,
  firstUrl: URL,
  firstInit: RequestInit,
  clientHeaderNames: readonly string[],
): Promise<Response> {
  let url = firstUrl;
  let init = firstInit;

  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const response = await send(url, { ...init, redirect: 'manual' });
    const location = response.headers.get('location');
    if (location === null || !REDIRECT_STATUSES.includes(response.status)) return response;
    await response.body?.cancel();

    const nextUrl = new URL(location, url);
    if (!/^https?:$/.test(nextUrl.protocol)) {
      throw new TypeError(`${firstUrl.pathname} redirects to a URL that is not HTTP.`);
    }

    const headers = new Headers(init.headers);
    if (nextUrl.origin !== url.origin) {
      for (const name of [...CREDENTIAL_HEADERS, ...clientHeaderNames]) headers.delete(name);
    }

    url = nextUrl;
    init = { ...init, headers };
    if (changesToGet(response.status, init.method?.toUpperCase())) {
      init.method = 'GET';
      init.body = null;
      for (const name of BODY_HEADERS) headers.delete(name);
    }
  }
  throw new TypeError(`${firstUrl.pathname} redirects more than ${MAX_REDIRECTS} times.`);
}

/** Whether a redirect is followed by a GET with no body, as the Fetch standard has it. */
function changesToGet(status: number, method: string | undefined): boolean {
  if (status === 303) return method !== 'HEAD';
  return (status === 301 || status === 302) && method === 'POST';
}

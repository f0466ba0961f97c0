export type Fetch = (url: URL, init: RequestInit) => Promise<Response>;

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 20;
const CREDENTIALS = ['authorization', 'proxy-authorization', 'cookie'];
const OF_THE_BODY = ['content-type', 'content-encoding', 'content-language', 'content-location'];

/**
 * Follows redirects as `fetch` does, except that the `ownHeaders` don't go on to another origin. `fetch` would only
 * leave out the credentials that it knows by name.
 */
export async function followRedirects(
  send: Fetch,
  start: URL,
  given: RequestInit,
  ownHeaders: readonly string[],
): Promise<Response> {
  let [url, init] = [start, given];
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const response = await send(url, { ...init, redirect: 'manual' });
    const location = response.headers.get('location');
    if (location === null || !REDIRECTS.includes(response.status)) return response;
    await response.body?.cancel();
    const next = new URL(location, url);
    if (!/^https?:$/.test(next.protocol))
      throw new TypeError(`${start.pathname} redirects to a URL that is not HTTP.`);
    const method = init.method?.toUpperCase();
    const becomesGet =
      response.status === 303 ? method !== 'HEAD' : response.status < 303 && method === 'POST';
    const headers = new Headers(init.headers);
    for (const name of [
      ...(next.origin === url.origin ? [] : [...CREDENTIALS, ...ownHeaders]),
      ...(becomesGet ? OF_THE_BODY : []),
    ])
      headers.delete(name);
    [url, init] = [next, { ...init, headers, ...(becomesGet && { method: 'GET', body: null }) }];
  }
  throw new TypeError(`${start.pathname} redirects more than ${MAX_REDIRECTS} times.`);
}

import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createApp, type App, type AppOptions } from 'conneg';
import { createClient, type Client, type ClientOptions } from 'conneg/client';

const ORIGIN = 'http://localhost';

/**
 * The client, bound to an app: to `createApp`'s options, whose converters it then shares, to an `App`, or to an Express
 * app. There is no port to choose and nothing to close. Links start with `http://localhost`, and redirects are not followed.
 *
 * @example
 * const client = createTestClient({ controllers: [new BookCaseController()] });
 * expect(await client.get('/bookcase', { responseType: BookCase })).toHaveLength(0);
 */
export function createTestClient(
  app: AppOptions | App | RequestListener,
  options: Omit<ClientOptions, 'fetch' | 'followRedirects'> = {},
): Client {
  const handler =
    typeof app === 'function' ? app : ('handler' in app ? app : createApp(app)).handler;
  const shared =
    'controllers' in app
      ? { converters: app.converters, defaultConverters: app.defaultConverters }
      : {};
  return createClient(ORIGIN, {
    ...shared,
    ...options,
    followRedirects: false,
    fetch: (url, init) => fetchFrom(handler, url, init),
  });
}

/** Real HTTP, over a loopback server that lives for one request. */
async function fetchFrom(handler: RequestListener, url: URL, init: RequestInit): Promise<Response> {
  if (url.origin !== ORIGIN)
    throw new Error(`A test client reaches its own app only, not ${url.origin}.`);
  const server = createServer((request, response) => {
    request.headers.host = url.host;
    request.socket.once('close', () => server.close());
    response.setHeader('Connection', 'close');
    handler(request, response);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  try {
    const { port } = server.address() as AddressInfo;
    return await fetch(`http://127.0.0.1:${port}${url.pathname}${url.search}`, {
      ...init,
      redirect: 'manual',
    });
  } catch (error) {
    server.close();
    throw error;
  }
}

import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createApp, type App, type AppOptions } from 'conneg';
import { createClient, type Client, type ClientOptions } from 'conneg/client';

const ORIGIN = 'http://localhost';

/**
 * A client that is bound to an app, with no port to choose and nothing to close. Links start with
 * `http://localhost`, and redirects are not followed.
 *
 * @param app An `App`, an Express app, or the options for `createApp`. With options, the client
 * uses the same converters as the app.
 *
 * @example
 * const client = createTestClient({ controllers: [new BookCaseController()] });
 * expect(await client.get('/bookcase', { responseType: BookCase })).toHaveLength(0);
 *
 * @see `docs/client.md`
 */
export function createTestClient(
  app: AppOptions | App | RequestListener,
  options: Omit<ClientOptions, 'fetch' | 'followRedirects'> = {},
): Client {
  const listener = requestListenerOf(app);
  const converterOptions =
    'controllers' in app
      ? { converters: app.converters, defaultConverters: app.defaultConverters }
      : {};

  return createClient(ORIGIN, {
    ...converterOptions,
    ...options,
    followRedirects: false,
    fetch: (url, init) => fetchOverLoopback(listener, url, init),
  });
}

function requestListenerOf(app: AppOptions | App | RequestListener): RequestListener {
  if (typeof app === 'function') return app;
  return 'handler' in app ? app.handler : createApp(app).handler;
}

/** Sends a real HTTP request, to a loopback server that lives for that request only. */
async function fetchOverLoopback(
  listener: RequestListener,
  url: URL,
  init: RequestInit,
): Promise<Response> {
  if (url.origin !== ORIGIN) {
    throw new Error(`A test client reaches its own app only, not ${url.origin}.`);
  }

  const server = createServer((request, response) => {
    // This keeps the server's random port out of the links that the app makes.
    request.headers.host = url.host;
    request.socket.once('close', () => server.close());
    response.setHeader('Connection', 'close');
    listener(request, response);
  });
  server.listen(0, '127.0.0.1').unref();
  await once(server, 'listening');

  try {
    const { port } = server.address() as AddressInfo;
    const loopbackUrl = `http://127.0.0.1:${port}${url.pathname}${url.search}`;
    return await fetch(loopbackUrl, { ...init, redirect: 'manual' });
  } catch (error) {
    server.close();
    throw error;
  }
}

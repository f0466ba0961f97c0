import type { AddressInfo } from 'node:net';
import type { App } from 'conneg';

/** Starts an example on this machine only, and prints its address and what to try. */
export async function serve(
  app: App,
  tryThis: (url: string) => string[],
  cleanUp?: () => unknown,
): Promise<void> {
  const server = await app.listen(Number(process.env.PORT ?? 8080), '127.0.0.1');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  console.log(
    [`Listening on ${url}. Try:`, ...tryThis(url), `${url}/docs in a browser`].join('\n  '),
  );
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void app.close().then(cleanUp));
}

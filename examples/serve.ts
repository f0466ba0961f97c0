import type { AddressInfo } from 'node:net';
import type { App } from 'conneg';

/** Starts an example on this machine only, and prints its address and some commands to try. */
export async function serve(
  app: App,
  suggestionsFor: (url: string) => string[],
  cleanUp?: () => unknown,
): Promise<void> {
  const server = await app.listen(Number(process.env.PORT ?? 8080), '127.0.0.1');
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;

  const suggestions = [...suggestionsFor(url), `${url}/docs in a browser`];
  console.log(`Listening on ${url}. Try:\n  ${suggestions.join('\n  ')}`);

  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => void app.close().then(cleanUp));
  }
}

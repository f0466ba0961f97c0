import { once } from 'node:events';
import { request, type IncomingHttpHeaders, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  createApp,
  GetMapping,
  RequestContext,
  ResponseBody,
  RestController,
  type AppOptions,
} from 'conneg';

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  rawHeaders: string[];
  type: string | undefined;
  bytes: Buffer;
  text: string;
  json: any;
}

type Body = string | Uint8Array | (string | Uint8Array)[];
export type Send = (line: string, headers?: Record<string, string>, body?: Body) => Promise<Answer>;

export const JSON_BODY = { 'content-type': 'application/json' };
export const CSV_BODY = { 'content-type': 'text/csv' };
export const XML_BODY = { 'content-type': 'application/xml' };

/** `line` is such as `GET /books`. A body given as an array is sent chunked, with a pause between its pieces. */
export function sender(port: number): Send {
  return (line, headers = {}, body) =>
    new Promise((resolve, reject) => {
      const [method, path] = line.split(' ');
      const outgoing = request(
        { host: '127.0.0.1', port, method, path, headers, agent: false },
        (incoming) => {
          const chunks: Buffer[] = [];
          incoming.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
          incoming.on('end', () => {
            const bytes = Buffer.concat(chunks);
            const { statusCode, headers, rawHeaders } = incoming;
            const type = headers['content-type']?.split(';')[0];
            const text = bytes.toString();
            const json = text && /[/+]json$/.test(type ?? '') ? JSON.parse(text) : undefined;
            resolve({ status: statusCode!, headers, rawHeaders, type, bytes, text, json });
          });
        },
      ).on('error', reject);
      if (!Array.isArray(body)) return void outgoing.end(body);
      outgoing.flushHeaders();
      void (async () => {
        for (const piece of body) {
          outgoing.write(piece);
          await sleep(5);
        }
        outgoing.end();
      })();
    });
}

const closers: (() => unknown)[] = [];
afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

/** Serves a server's app until the test ends. */
export async function adopt(server: Server) {
  if (!server.listening) await once(server, 'listening');
  closers.push(() => {
    server.close();
    server.closeAllConnections();
  });
  const { port } = server.address() as { port: number };
  return { send: sender(port), port, url: `http://127.0.0.1:${port}`, server };
}

/** Serves controllers on a free port until the test ends. `logged` has the errors that reached the logger. */
export async function serve(given: object | AppOptions, options: Partial<AppOptions> = {}) {
  const logged: any[] = [];
  const base = 'controllers' in given ? given : { controllers: [given] };
  const app = createApp({ logger: { error: (error) => logged.push(error) }, ...base, ...options });
  return { ...(await adopt(await app.listen(0, '127.0.0.1'))), app, logged };
}

/** Serves one route, GET /, which returns what `make` gives. */
export function returning(
  make: (context: RequestContext) => unknown,
  options: Partial<AppOptions> = {},
  type?: any,
) {
  @RestController()
  class Only {
    @GetMapping() @(type ? ResponseBody(type) : ResponseBody()) @RequestContext() get(
      context: RequestContext,
    ) {
      return make(context);
    }
  }
  return serve(new Only(), options);
}

/** Waits for something that another side of a socket brings about. */
export async function until(condition: () => unknown) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 2000) throw new Error(`Gave up waiting for ${condition}`);
    await sleep(5);
  }
}

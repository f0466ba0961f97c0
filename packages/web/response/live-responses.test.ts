import { EventEmitter, on, once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  GetMapping,
  RequestContext,
  RequestHeader,
  ResponseBody,
  RestController,
  SseConverter,
} from 'conneg';
import { withSecurity } from 'conneg/security';
import { serve, until } from '#test/http';
import { Book, TIDES } from '#test/models';
import { loadSample } from '#test/samples';
import { splitLongChunks } from '../../http/response/stall-guard';

const SSE = 'text/event-stream';
const FORMATS = [SSE, 'application/x-ndjson'];
const LONG_BOOK = { isbn: '1', title: 'x'.repeat(50_000) };

function feedOf(news: EventEmitter) {
  @RestController()
  class Feed {
    @GetMapping('/', { produces: FORMATS })
    @ResponseBody([Book])
    @RequestContext()
    async *live({ signal }: RequestContext) {
      for await (const [book] of on(news, 'book', { signal })) yield book as Book;
    }
  }
  return new Feed();
}

/** A client that has got the headers, and reads no more until it is resumed. */
async function pausedReader(port: number, accept = SSE, path = '/') {
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  socket.write(`GET ${path} HTTP/1.1\r\nHost: here\r\nAccept: ${accept}\r\n\r\n`);
  await once(socket, 'data');
  return socket.pause();
}

describe('a reader', () => {
  test.each(FORMATS)('of %s that has stalled is let go', async (accept) => {
    const news = new EventEmitter();
    const converters = [new SseConverter({ stalled: 50 })];
    const { port, logged } = await serve(feedOf(news), { converters });
    const socket = await pausedReader(port, accept);

    for (let count = 0; count < 1000; count++) news.emit('book', LONG_BOOK);
    await until(() => news.listenerCount('book') === 0);
    socket.destroy();
    expect(logged).toEqual([]);
  });

  test('that has caught up stays, however long the silence', async () => {
    const news = new EventEmitter();
    const converters = [new SseConverter({ stalled: 500 })];
    const { port } = await serve(feedOf(news), { converters });
    const socket = await pausedReader(port);

    for (let count = 0; count < 200; count++) news.emit('book', LONG_BOOK);
    socket.resume();
    await until(() => socket.bytesRead > 200 * 50_000);
    await sleep(700);
    expect([socket.destroyed, news.listenerCount('book')]).toEqual([false, 1]);
    socket.destroy();
  });

  test("of the manual's first sample is let go as soon as it is far behind", async () => {
    const { news, NewsController } = loadSample('events');
    const { port, url } = await serve(new NewsController());
    const slow = await pausedReader(port, SSE, '/books/new');

    for (let count = 0; count < 3000; count++) news.emit('book', LONG_BOOK);
    await until(() => news.listenerCount('book') === 0);
    slow.destroy();

    const { body } = await fetch(`${url}/books/new`);
    news.emit('book', TIDES);
    let text = '';
    for await (const chunk of body!) if ((text += Buffer.from(chunk)).includes('data')) break;
    expect(text).toContain(`data: ${JSON.stringify(TIDES)}`);
    await until(() => news.listenerCount('book') === 0);
  });
});

test('a long chunk is cut up between its characters', async () => {
  const text = `a${'😀'.repeat(100_000)}`;
  async function* chunks() {
    yield* [text, Buffer.from(text)];
  }

  const slices = [];
  for await (const slice of splitLongChunks(chunks())) slices.push(slice);
  expect(Math.max(...slices.map(({ length }) => length))).toBe(65_537);
  expect(slices.map((slice) => Buffer.from(slice).toString('latin1')).join('')).toBe(
    Buffer.from(text + text).toString('latin1'),
  );
});

describe('credentials', () => {
  async function start(lifetime: number) {
    const news = new EventEmitter();
    const authenticate = () => ({ name: 'kim', expiresAt: new Date(Date.now() + lifetime) });
    const schemes = { any: { authenticate } };
    return { news, ...(await serve(withSecurity({ controllers: [feedOf(news)] }, { schemes }))) };
  }

  test('that expire end an event stream, and cut off its other formats', async () => {
    const { url, news, logged } = await start(100);
    const outcomes = FORMATS.map(async (accept) =>
      (await fetch(url, { headers: { accept } })).text().catch(() => 'cut off'),
    );
    expect(await Promise.all(outcomes)).toEqual([':\n\n', 'cut off']);
    await until(() => news.listenerCount('book') === 0);
    expect(logged).toEqual([]);
  });

  test('that outlast the longest timer end nothing', async () => {
    const { port, news } = await start(2 ** 33);
    const socket = await pausedReader(port);
    await sleep(50);
    expect(news.listenerCount('book')).toBe(1);
    socket.destroy();
  });
});

test.each([
  ['UTF-8', Buffer.from('Zürich 東京').toString('latin1'), 'Zürich 東京'],
  ['Latin-1', 'Zürich', 'Zürich'],
])('a Last-Event-ID in %s comes whole', async (_, sent, id) => {
  @RestController()
  class Resume {
    @GetMapping() @RequestHeader('Last-Event-ID') get(id: string) {
      return { id };
    }
  }
  const { send } = await serve(new Resume());
  expect((await send('GET /', { 'last-event-id': sent })).json).toEqual({ id });
});

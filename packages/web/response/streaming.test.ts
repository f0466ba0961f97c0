import { once } from 'node:events';
import { get, request, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  GetMapping,
  HttpError,
  PostMapping,
  RequestBody,
  RequestContext,
  ResponseBody,
  RestController,
  streamOf,
} from 'conneg';
import { CSV_BODY, serve, until, XML_BODY } from '#test/http';
import { Book, TIDES } from '#test/models';

const FORMATS = ['text/csv', 'application/json', 'application/x-ndjson', 'application/xml'];

@RestController()
class Streams {
  seen: Book[] = [];
  failure: any;
  signal?: AbortSignal;
  constructor(private readonly source?: () => AsyncIterable<any>) {}

  @GetMapping() @ResponseBody([Book]) @RequestContext() out({ signal }: RequestContext) {
    this.signal = signal;
    return this.source!();
  }
  @PostMapping({ limits: { body: 100, stream: 1000 } }) @RequestBody(streamOf(Book)) async in(
    books: AsyncIterable<Book>,
  ) {
    try {
      for await (const book of books) this.seen.push(book);
    } catch (error) {
      throw (this.failure = error);
    }
  }
}

const open = async (url: string, accept = '*/*') =>
  (await once(get(url, { headers: { accept }, agent: false }), 'response'))[0] as IncomingMessage;

function gate() {
  let release!: () => void;
  return { opened: new Promise<void>((resolve) => (release = resolve)), release: () => release() };
}

describe('out', () => {
  test.each(FORMATS)(
    'as %s, an item reaches the client before the next exists; a later failure breaks the connection',
    async (accept) => {
      const { opened, release } = gate();
      const { url, logged } = await serve(
        new Streams(async function* () {
          yield TIDES;
          await opened;
          throw new Error('lost');
        }),
      );
      const response = await open(url, accept);
      expect(response.headers['content-type']).toBe(`${accept}; charset=utf-8`);
      expect(String((await once(response, 'data'))[0])).toContain('Tides');
      release();
      await expect(response.toArray()).rejects.toThrow('aborted');
      expect(logged).toMatchObject([{ message: 'lost' }]);
    },
  );

  test.each(FORMATS)('as %s, a failure before the first byte is a problem', async (accept) => {
    const { send } = await serve(
      new Streams(async function* () {
        await sleep(10);
        yield await Promise.reject(new HttpError(404));
      }),
    );
    expect((await send('GET /', { accept })).status).toBe(404);
  });

  test('a client that does not read holds the source back, and one that leaves closes it', async () => {
    let [made, closed] = [0, false];
    const streams = new Streams(async function* () {
      try {
        for (;;) yield { isbn: String(made++), title: 'x'.repeat(1000) };
      } finally {
        closed = true;
      }
    });
    const { url, logged } = await serve(streams);
    const response = await open(url);
    for (let before = -1; made !== before && made < 100_000; await sleep(100)) before = made;
    expect(made).toBeLessThan(100_000);
    response.destroy();
    await until(() => closed && streams.signal!.aborted);
    expect(logged).toEqual([]);
  });

  test('a Node stream that is waiting is destroyed when the client leaves', async () => {
    const source = new Readable({ objectMode: true, read() {} });
    source.push(TIDES);
    const { url, logged } = await serve(new Streams(() => source));
    (await open(url)).destroy();
    await until(() => source.destroyed);
    await sleep(20);
    expect(logged).toEqual([]);
  });

  test('HEAD closes the source without reading it', async () => {
    const iterator = { next: jest.fn(), return: jest.fn() };
    const { send } = await serve(new Streams(() => ({ [Symbol.asyncIterator]: () => iterator })));
    expect(await send('HEAD /', { accept: 'text/csv' })).toMatchObject({
      status: 200,
      headers: { 'content-type': 'text/csv; charset=utf-8' },
    });
    expect([iterator.next.mock.calls.length, iterator.return.mock.calls.length]).toEqual([0, 1]);
  });
});

describe('in', () => {
  test.each([
    ['text/csv', 'isbn;title\n0019;Tides\n0027;Oa'],
    ['application/json', '[{"isbn":"0019","title":"Tides"},{'],
    ['application/x-ndjson', '{"isbn":"0019","title":"Tides"}\n{'],
  ])(
    'from %s, an item reaches the handler before the body ends; a cut-off upload throws',
    async (type, start) => {
      const streams = new Streams();
      const { url, logged } = await serve(streams);
      const upload = request(url, { method: 'POST', headers: { 'content-type': type } }).on(
        'error',
        () => {},
      );
      upload.write(start);
      await until(() => streams.seen.length > 0);
      upload.destroy();
      await until(() => streams.failure);
      expect([streams.seen, streams.failure.code, logged]).toEqual([[TIDES], 'truncated-body', []]);
      expect(streams.seen[0]).toBeInstanceOf(Book);
    },
  );

  test("a bad record throws in the handler's loop, and gives 400 with its line", async () => {
    const streams = new Streams();
    const { json } = await (
      await serve(streams)
    ).send('POST /', CSV_BODY, 'isbn,title\n0019,Tides\n\n2,\n3,C\n');
    expect(json).toMatchObject({ status: 400, errors: [{ path: '[1].title', line: 4 }] });
    expect(streams.seen).toEqual([TIDES]);
  });

  test('a stream has its own limit', async () => {
    const { send } = await serve(new Streams());
    expect((await send('POST /', CSV_BODY, '1,A\n'.repeat(250))).status).toBe(204);
    expect((await send('POST /', CSV_BODY, ['1,A\n'.repeat(251)])).json.code).toBe(
      'stream-too-large',
    );
    expect((await send('POST /', XML_BODY, '<a><b isbn="1" title="A"/></a>')).status).toBe(204);
    expect((await send('POST /', XML_BODY, '<a/>'.padEnd(1001))).json.code).toBe(
      'stream-too-large',
    );
  });
});

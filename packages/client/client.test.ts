import { createServer, type RequestListener } from 'node:http';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { HttpError, PutMapping, RequestBody, RestController } from 'conneg';
import { createClient, ProblemError, streamOf } from 'conneg/client';
import { CollectionModel } from 'conneg/hal';
import { chunked, gather } from '#test/codec';
import { adopt, serve, until } from '#test/http';
import { Book, BookCase, TIDES, TWO, User } from '#test/models';

const mock = (listener: RequestListener) => adopt(createServer(listener).listen(0, '127.0.0.1'));
const answering = (status: number, type: string, body: string) =>
  mock((_, response) => response.writeHead(status, { 'content-type': type }).end(body));

/** Answers with what it was sent. */
const echo = () =>
  mock(async (request, response) => {
    const seen = { url: request.url, headers: request.headers, body: await text(request) };
    response.setHeader('content-type', 'application/json').end(JSON.stringify(seen));
  });

test('sends a typed body in the format named, under the base path', async () => {
  const client = createClient(`${(await echo()).url}/api`);
  const query = { tag: ['a&b', 2], none: undefined };
  const options = {
    body: TWO,
    bodyType: BookCase,
    contentType: 'text/csv',
    responseType: Object,
    query,
  };
  expect(await client.put('/bookcase', options)).toMatchObject({
    url: '/api/bookcase?tag=a%26b&tag=2',
    headers: { 'content-type': 'text/csv; charset=utf-8' },
    body: 'isbn,title\r\n0019,Tides\r\n0027,Oak\r\n',
  });
});

test('streams an AsyncIterable, and leaves readOnly fields out', async () => {
  const client = createClient((await echo()).url);
  const body = chunked([{ id: 1, username: 'a', password: 'b' }]);
  expect(await client.post('/', { body, bodyType: [User], responseType: Object })).toMatchObject({
    headers: { 'transfer-encoding': 'chunked' },
    body: '[{"username":"a","password":"b"}]',
  });
});

test('keeps its own headers from other origins', async () => {
  const [own, other] = [await echo(), await echo()];
  const client = createClient(own.url, { headers: { authorization: 'secret' } });
  expect((await client.get(own.url, { responseType: Object })).headers.authorization).toBe(
    'secret',
  );
  expect(
    (await client.get(other.url, { responseType: Object })).headers.authorization,
  ).toBeUndefined();
});

test('gives real instances, whichever format the server chose', async () => {
  const { url } = await answering(200, 'text/csv', 'title;isbn\nTides;0019');
  const books = await createClient(url).get('/', { responseType: BookCase });
  expect(books).toBeInstanceOf(BookCase);
  expect(books[0]).toStrictEqual(Object.assign(new Book(), TIDES));
});

test('iterates a list before it has ended, and lets go of it when the loop is left', async () => {
  let closed = false;
  const { url } = await mock((_, response) => {
    response.on('close', () => (closed = true)).setHeader('content-type', 'application/x-ndjson');
    response.write(`${JSON.stringify(TIDES)}\n`);
  });
  for await (const book of await createClient(url).get('/', { responseType: streamOf(Book) })) {
    expect(book).toEqual(TIDES);
    break;
  }
  await until(() => closed);
});

test('a cut-off list throws', async () => {
  const { url } = await mock((_, response) => {
    response
      .setHeader('content-type', 'text/csv')
      .write('isbn,title\n1,a\n', () => response.destroy());
  });
  await expect(
    createClient(url)
      .get('/', { responseType: streamOf(Book) })
      .then(gather),
  ).rejects.toThrow();
});

test.each(['application/json', 'application/xml'])(
  'throws a problem in %s as a ProblemError',
  async (accept) => {
    @RestController()
    class Books {
      @PutMapping()
      @RequestBody(Book)
      put(_book: Book) {}
    }
    const client = createClient((await serve(new Books())).url);
    const error = await client.put('/', { body: { isbn: '1' }, accept }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ProblemError);
    expect(error).toMatchObject({
      status: 400,
      code: 'invalid-body',
      errors: [{ path: 'title', line: 1 }],
    });
  },
);

test.each([
  ['text/html', '<h1>Bad Gateway</h1>'],
  ['application/json', '{"cut'],
])('an error in %s that is no problem keeps its status', async (type, body) => {
  const { url } = await answering(502, type, body);
  await expect(createClient(url).get('/')).rejects.toMatchObject({
    status: 502,
    code: undefined,
    errors: [],
  });
});

test('a response that breaks its type is no HttpError, which a handler would pass on as its own', async () => {
  const { url } = await answering(200, 'application/json', '{"isbn":19}');
  const error = await createClient(url)
    .get('/a', { responseType: Book })
    .catch((thrown) => thrown);
  expect(error).not.toBeInstanceOf(HttpError);
  expect(error.message).toMatch(/^The response to GET \/a can't be read. At isbn/);
});

test('sends forms as forms, and an untyped stream as a list', async () => {
  const client = createClient((await echo()).url);
  const sent = (body: unknown) => client.post('/', { body, responseType: Object });
  const form = new FormData();
  form.append('file', new Blob(['1,A']), 'a.csv');
  expect((await sent(form)).body).toContain('filename="a.csv"');
  expect((await sent(new URLSearchParams({ a: 'b c' }))).body).toBe('a=b+c');
  expect((await sent(chunked([1, 2]))).body).toBe('[1,2]');
});

test('an empty response has no body, whatever type is expected', async () => {
  const { url } = await mock((_, response) =>
    response.writeHead(202, { 'content-length': 0 }).end(),
  );
  expect(await createClient(url).exchange('POST', '/', { responseType: Book })).toMatchObject({
    status: 202,
    body: undefined,
  });
});

test('lets go of a list that is never started', async () => {
  let closed = false;
  const { url } = await mock((_, response) => {
    response
      .on('close', () => (closed = true))
      .setHeader('content-type', 'text/csv')
      .write('isbn,title\n');
  });
  await (await createClient(url).get('/', { responseType: streamOf(Book) }))[Symbol.asyncIterator]()
    .return!();
  await until(() => closed);
  expect(closed).toBe(true);
});

test("keeps its base URL's query, but not on a whole URL", async () => {
  const { url } = await echo();
  const client = createClient(`${url}/api?key=a%2Cb&v=1`);
  expect((await client.get('/x?v=2', { query: { n: 1 }, responseType: Object })).url).toBe(
    '/api/x?key=a%2Cb&v=2&n=1',
  );
  expect((await client.get(`${url}/x`, { responseType: Object })).url).toBe('/x');
});

test.each([
  [307, 'POST', '"a"'],
  [303, 'GET', ''],
])('follows a %d, and takes its own headers to no other origin', async (status, _, body) => {
  const other = await echo();
  const { url } = await mock((request, response) => {
    const location = request.url === '/' ? '/hop' : `${other.url}/?key=${request.headers['x-key']}`;
    response.writeHead(status, { location }).end();
  });
  const seen = await createClient(url, { headers: { 'x-key': 'k' } }).post('/', {
    body: 'a',
    headers: { authorization: 'b' },
    responseType: Object,
  });
  expect([seen.url, seen.body, seen.headers['x-key'], seen.headers.authorization]).toEqual([
    '/?key=k',
    body,
    undefined,
    undefined,
  ]);
  expect((await createClient(url, { followRedirects: false }).exchange('GET', '/')).status).toBe(
    status,
  );
});

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
])('reads %s, and refuses half of it', async (coding, compress) => {
  const whole = compress(Array.from({ length: 5000 }, (_, n) => `${n},Title ${n}\n`).join(''));
  const { url } = await mock((request, response) => {
    response.writeHead(200, { 'content-type': 'text/csv', 'content-encoding': coding });
    response.end(request.url === '/half' ? whole.subarray(0, whole.length >> 1) : whole);
  });
  const { body, headers } = await createClient(url).exchange('GET', '/', { responseType: [Book] });
  expect([body.length, headers.get('content-encoding')]).toEqual([5000, coding]);
  await expect(createClient(url).get('/half', { responseType: [Book] })).rejects.toThrow('cut off');
});

test.each([
  () => Buffer.from('a,b'),
  () => new Blob(['a,b']),
  () => new Blob(['a,b']).stream(),
  () => Readable.from(Buffer.from('a,b')),
])('sends source %# of bytes as it is', async (make) => {
  const seen = await createClient((await echo()).url).put('/', {
    body: make(),
    contentType: 'text/csv',
    responseType: Object,
  });
  expect([seen.body, seen.headers['content-type'].split(';')[0]]).toEqual(['a,b', 'text/csv']);
});

describe('HAL', () => {
  const get = async (document: object) => {
    const { url } = await answering(200, 'application/hal+json', JSON.stringify(document));
    const { content } = await createClient(url).get('/', {
      responseType: CollectionModel.type(Book, 'books'),
    });
    return content.map((entity) => entity.content);
  };

  test.each([
    [{}, []],
    [{ _embedded: { shop: { name: 'A' } } }, []],
    [{ _embedded: { books: TIDES } }, [TIDES]],
    [{ _embedded: { books: TWO, shops: [] } }, TWO],
  ])('%j is read', async (document, books) => {
    expect(await get(document)).toEqual(books);
  });

  test('items under another relation are no empty list', async () => {
    await expect(get({ _embedded: { bookList: TWO } })).rejects.toThrow('embedded as "bookList"');
  });
});

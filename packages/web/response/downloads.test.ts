import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import {
  GetMapping,
  PutMapping,
  RequestContext,
  ResponseBody,
  ResponseEntity,
  RestController,
} from 'conneg';
import { chunked } from '#test/codec';
import { returning, serve } from '#test/http';
import { Book, TIDES } from '#test/models';

const AXIOS = { accept: 'application/json, text/plain, */*' };
const bytes = () => new TextEncoder().encode('a,b');
const SOURCES: [string, () => any][] = [
  ['bytes', bytes],
  ['an ArrayBuffer', () => bytes().buffer],
  ['a Blob', () => new Blob(['a,b'])],
  ['a web stream', () => new Blob(['a,b']).stream()],
  ['a Node stream of buffers', () => Readable.from(Buffer.from('a,b'))],
  ['a generator of bytes', () => chunked([bytes()])],
];

describe.each(SOURCES)('%s', (_, make) => {
  test.each([
    ['returned', () => make(), undefined, 'application/octet-stream'],
    ['returned as an Object', () => make(), Object, 'application/octet-stream'],
    ['returned as a Uint8Array', () => make(), Uint8Array, 'application/octet-stream'],
    ['labelled', () => ResponseEntity.ok(make()).contentType('text/csv'), undefined, 'text/csv'],
    ['raw', () => ResponseEntity.raw(make(), 'application/pdf'), [Book], 'application/pdf'],
  ])('%s goes as it is', async (how, result, declared, type) => {
    // Under Object, bytes that are held whole are a value like any other.
    const answer = await (await returning(result, {}, declared)).send('GET /', AXIOS);
    expect([answer.status, answer.type, answer.text]).toEqual(
      how.endsWith('Object') && make === bytes
        ? [200, 'application/json', '"YSxi"']
        : [200, type, 'a,b'],
    );
  });

  test('is never written as a model or a list of them', async () => {
    for (const declared of [Book, [Book]])
      expect((await (await returning(make, {}, declared)).send('GET /')).status).toBe(500);
  });
});

test('bytes are base64 only for a client that accepts nothing else', async () => {
  expect((await (await returning(bytes)).send('GET /', { accept: 'application/json' })).json).toBe(
    'YSxi',
  );
});

test('an empty Blob is no empty list, and a Response no empty object', async () => {
  expect((await (await returning(() => new Blob([]).stream())).send('GET /')).text).toBe('');
  expect((await (await returning(() => new Response('a'))).send('GET /')).status).toBe(500);
});

test('raw text is labelled as UTF-8, and has an ETag', async () => {
  const { send } = await returning(() => ResponseEntity.raw('{"é":1}', 'application/json'));
  const { headers, text } = await send('GET /', { accept: 'text/csv' });
  expect([headers['content-type'], text]).toEqual(['application/json; charset=utf-8', '{"é":1}']);
  expect((await send('GET /', { 'if-none-match': headers.etag! })).status).toBe(304);
});

describe('a file', () => {
  const home = mkdtempSync(join(tmpdir(), 'conneg-files-'));
  const root = join(home, 'public');
  mkdirSync(join(root, 'folder'), { recursive: true });
  for (const path of ['public/a 1%.pdf', 'public/.env', 'outside.txt'])
    writeFileSync(join(home, path), '0123456789');
  afterAll(() => rmSync(home, { recursive: true }));
  const files = () =>
    returning(({ request }) =>
      ResponseEntity.file(request.query.name as string, { root }).attachment('b.pdf'),
    );
  const A = 'GET /?name=a+1%25.pdf';

  test('has its type, its length, ranges and conditions', async () => {
    const { send } = await files();
    const { headers } = await send(A);
    expect(headers).toMatchObject({
      'content-type': 'application/pdf',
      'content-length': '10',
      'cache-control': 'no-cache',
      'content-disposition': 'attachment; filename="b.pdf"',
    });
    expect(await send(A, { range: 'bytes=2-4' })).toMatchObject({ status: 206, text: '234' });
    expect(await send(A, { range: 'bytes=20-' })).toMatchObject({
      status: 416,
      type: 'application/problem+json',
      headers: { 'content-range': 'bytes */10' },
    });
    expect((await send(A, { 'if-none-match': headers.etag! })).status).toBe(304);
    expect((await send(A, { 'if-match': '"other"' })).status).toBe(412);
  });

  test.each([
    '=missing',
    '=../outside.txt',
    `=${join(home, 'outside.txt')}`,
    '=.env',
    '=folder',
    '=folder/',
    '=%00',
    '=',
    '=a&name=b',
  ])('name%s gets a 404 that shows no path', async (query) => {
    const { send, logged } = await files();
    const { status, text, headers } = await send(`GET /?name${query}`);
    expect([status, text.includes(home), headers['content-disposition'], logged]).toEqual([
      404,
      false,
      undefined,
      [],
    ]);
  });
});

test("a change's conditions are not held against the file that answers it", async () => {
  @RestController()
  class Receipts {
    @PutMapping() put() {
      return ResponseEntity.file(basename(__filename), { root: __dirname });
    }
  }
  expect((await (await serve(new Receipts())).send('PUT /', { 'if-match': '"7"' })).status).toBe(
    200,
  );
});

describe('conditions', () => {
  const CHANGED = new Date('2024-01-31T10:00:00.5Z');
  const [BEFORE, THEN] = ['Wed, 31 Jan 2024 09:59:59 GMT', 'Wed, 31 Jan 2024 10:00:00 GMT'];

  test.each([
    [{ 'if-modified-since': THEN }, 304],
    [{ 'if-modified-since': 'Wed Jan 31 10:00:00 2024' }, 304],
    [{ 'if-modified-since': BEFORE }, 200],
    [{ 'if-modified-since': '2030' }, 200],
    [{ 'if-modified-since': THEN, 'if-none-match': '"other"' }, 200],
    [{ 'if-unmodified-since': BEFORE }, 412],
  ])('%j gives %d', async (headers, status) => {
    for (const body of [() => TIDES, () => chunked([TIDES])]) {
      expect(
        (
          await (
            await returning(() => ResponseEntity.ok(body()).lastModified(CHANGED))
          ).send('GET /', headers)
        ).status,
      ).toBe(status);
    }
  });

  @RestController()
  class Versioned {
    @PutMapping() @RequestContext() put({ checkPreconditions }: RequestContext) {
      checkPreconditions(undefined, CHANGED);
    }
    @GetMapping() @ResponseBody(Book) @RequestContext() get({ request, language }: RequestContext) {
      return ResponseEntity.status(request.query.same === undefined ? 200 : 304)
        .body({ ...TIDES, title: language! })
        .eTag('W/"7"');
    }
  }

  test('a date guards a change', async () => {
    const { send } = await serve(new Versioned());
    expect((await send('PUT /', { 'if-unmodified-since': BEFORE })).status).toBe(412);
    expect((await send('PUT /', { 'if-unmodified-since': THEN })).status).toBe(204);
  });

  test("a weak tag stays weak, differs by language, and is the same on a handler's own 304", async () => {
    const { send } = await serve(new Versioned(), {
      negotiation: { languages: ['en', 'zh-Hans', 'zh-Hant'] },
    });
    const tag = async (line: string, language: string) =>
      (await send(line, { accept: 'text/csv', 'accept-language': language })).headers.etag;
    expect(await tag('GET /', 'zh-Hans-CN')).toBe('W/"7;text/csv;zh-Hans"');
    expect(await tag('GET /?same', 'fr, zh-TW;q=0.5')).toBe('W/"7;text/csv;zh-Hant"');
    expect(await tag('GET /', 'zh-Hans-CN;q=0')).toBe('W/"7;text/csv;en"');
  });
});

import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, createServer, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { createCodec, streamOf } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { refusal } from '#test/codec';
import { adopt } from '#test/http';
import { Book, TIDES } from '#test/models';
import { loadSample } from '#test/samples';
import { XLSX } from '#test/workbooks';

const CSV = 'isbn,title\n0019,Tides\n';
const codec = createCodec([Book], { converters: [new XlsxConverter()], limits: { body: 10_000 } });

test.each([
  ['an ArrayBuffer', () => new TextEncoder().encode(CSV).buffer],
  ['a Blob', () => new Blob([CSV], { type: 'image/png' })],
  ['a web stream', () => new Blob([CSV]).stream()],
])('it reads %s', async (_, make) => {
  expect(await codec.read(make(), 'text/csv')).toEqual([TIDES]);
});

test("it reads a web response by that one's headers", async () => {
  const { body, headers } = new Response(gzipSync(CSV), {
    headers: { 'content-type': 'text/csv' },
  });
  expect(await codec.read(body, headers.get('content-type'), 'gzip')).toEqual([TIDES]);
  expect((await refusal(codec.read(null, 'text/csv', null))).code).toBe('empty-file');
});

test.each([undefined, null, ''])(
  'with the Content-Type %j, only a Blob that has one is read',
  async (none) => {
    expect(await codec.read(new File([CSV], 'a', { type: 'text/csv' }), none)).toEqual([TIDES]);
    for (const content of [CSV, new Blob([CSV])]) {
      expect((await refusal(codec.read(content, none))).status).toBe(415);
    }
  },
);

test.each([
  [undefined, 'application/json'],
  [null, 'application/json'],
  ['*/*', 'application/json'],
  ['image/png, text/csv;q=0.5', 'text/csv'],
  ['text/csv;q=0.9', 'text/csv'],
  ['text/html,application/xml;q=0.9,*/*;q=0.8', 'application/json'],
  ['text/tab-separated-values', 'text/tab-separated-values'],
])('for Accept %j it writes %s', async (accept, mediaType) => {
  expect((await codec.write([TIDES], accept)).contentType).toBe(`${mediaType}; charset=utf-8`);
});

test.each(['image/png', 'text/csv;q=0', 'nonsense', 'text/csv; ;="'])(
  'Accept %j is a 406 at worst',
  async (accept) => {
    const outcome = await codec.write([TIDES], accept).then(
      () => 'written',
      ({ status }) => status,
    );
    expect(outcome).toBe(accept.includes('"') ? 'written' : 406);
  },
);

test('a stream that is refused is closed, but a request is left to be answered', async () => {
  const large = CSV + '1,a\n'.repeat(200_000);
  const stream = Readable.from([large, large]);
  await refusal(codec.read(stream, 'text/csv'));
  expect(stream.destroyed).toBe(true);

  const server = createServer((incoming, response) => {
    codec.read(incoming, 'text/csv').then(
      () => response.end(),
      ({ status }) => response.writeHead(status).end(),
    );
  });
  const { url } = await adopt(server.listen(0, '127.0.0.1'));
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const post = (body: string) =>
    new Promise((resolve, reject) => {
      request(url, { method: 'POST', agent }, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end(body);
    });
  expect([await post(large), await post(CSV)]).toEqual([413, 200]);
  agent.destroy();
});

test('a file that is found missing before the loop begins throws in the loop', async () => {
  const file = createReadStream(join(tmpdir(), 'conneg-no-such-folder', 'books.csv'));
  const books = await createCodec(streamOf(Book)).read(file, 'text/csv');
  await new Promise<void>((resolve) => file.on('close', resolve));

  await expect(books[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: 'ENOENT' });
});

test('a 406 lists the media types that can be written', async () => {
  await expect(codec.write([TIDES], 'csv')).rejects.toThrow(
    /as csv\. .*application\/json.*text\/csv/,
  );
});

test("the manual's samples work", async () => {
  const { csvToWorkbook, roundTrip } = loadSample('codec');
  const folder = mkdtempSync(join(tmpdir(), 'conneg-codec-'));
  writeFileSync(join(folder, 'a.csv'), CSV);
  await csvToWorkbook(join(folder, 'a.csv'), join(folder, 'a.xlsx'));
  const workbook = readFileSync(join(folder, 'a.xlsx'));
  rmSync(folder, { recursive: true });

  expect([await codec.read(workbook, XLSX), await roundTrip(TIDES)]).toEqual([[TIDES], TIDES]);
});

import { once } from 'node:events';
import { connect } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { PostMapping, RequestBody, RestController } from 'conneg';
import { CSV_BODY, JSON_BODY, serve } from '#test/http';
import { Book, TWO } from '#test/models';

@RestController()
class Counting {
  @PostMapping() @PostMapping('/small', { limits: { body: 10 } }) @RequestBody([Book]) count(
    books: Book[],
  ) {
    return books.length;
  }
}
const BODY = JSON.stringify(TWO);

test.each([
  ['gzip', gzipSync(BODY)],
  ['X-GZIP', gzipSync(BODY)],
  ['deflate', deflateSync(BODY)],
  ['deflate', deflateRawSync(BODY)],
  ['br', brotliCompressSync(BODY)],
  ['gzip, br', brotliCompressSync(gzipSync(BODY))],
  ['identity', Buffer.from(BODY)],
])('the coding %s is undone, and refused when it is cut off', async (coding, bytes) => {
  const { send } = await serve(new Counting());
  const headers = { ...JSON_BODY, 'content-encoding': coding };
  expect((await send('POST /', headers, [bytes.subarray(0, 1), bytes.subarray(1)])).text).toBe('2');
  expect((await send('POST /', headers, bytes.subarray(0, -3))).status).toBe(400);
});

test('another coding gets 415, and those that would do', async () => {
  const answer = await (
    await serve(new Counting())
  ).send('POST /', { ...JSON_BODY, 'content-encoding': 'compress' }, BODY);
  expect(answer).toMatchObject({
    status: 415,
    headers: { 'accept-encoding': 'gzip, deflate, br' },
  });
});

test("the size limit counts decompressed bytes, and a route's own comes first", async () => {
  const { send } = await serve(new Counting());
  const padded = (size: number) => gzipSync('[]'.padEnd(size));
  const gzip = { ...JSON_BODY, 'content-encoding': 'gzip' };
  expect((await send('POST /', gzip, padded(10 * 2 ** 20))).status).toBe(200);
  expect((await send('POST /', gzip, padded(10 * 2 ** 20 + 1))).json).toMatchObject({
    status: 413,
    detail: expect.stringContaining('10 MiB'),
  });
  expect((await send('POST /small', gzip, padded(10))).status).toBe(200);
  expect((await send('POST /small', CSV_BODY, ['1,Tides\n', '2,Oak\n'])).json.code).toBe(
    'body-too-large',
  );
});

describe('a body past the limit', () => {
  const start = async (head: string) => {
    const socket = connect((await serve(new Counting())).port, '127.0.0.1').setEncoding('utf8');
    socket.write(`POST / HTTP/1.1\r\nHost: a\r\nContent-Type: text/csv\r\n${head}`);
    return socket;
  };

  test('is answered before any of it is sent', async () => {
    const socket = await start('Content-Length: 99999999999\r\n\r\n');
    expect((await once(socket, 'data'))[0]).toMatch(/^HTTP\/1.1 413 .*Connection: close/s);
    socket.destroy();
  });

  test('is answered even to a client that reads only after it has sent all', async () => {
    const size = 30 * 2 ** 20;
    const socket = await start(`Transfer-Encoding: chunked\r\n\r\n${size.toString(16)}\r\n`);
    await new Promise((resolve) => socket.write(`${'x'.repeat(size)}\r\n0\r\n\r\n`, resolve));
    expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 413 .*record-too-large/s);
  });
});

test('a connection goes on after a refused body', async () => {
  const socket = connect((await serve(new Counting())).port, '127.0.0.1').setEncoding('utf8');
  const request = (body: string, more = '') =>
    `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: text/csv\r\n${more}Content-Length: ${body.length}\r\n\r\n${body}`;
  socket.write(
    request(`1,"A"x\n${'2,B\n'.repeat(50_000)}`) + request('1,A', 'Connection: close\r\n'),
  );
  expect((await socket.toArray()).join('').match(/HTTP\/1.1 \d+/g)).toEqual([
    'HTTP/1.1 400',
    'HTTP/1.1 200',
  ]);
});

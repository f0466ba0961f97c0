import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { connect } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { customType, Field, ResponseEntity } from 'conneg';
import { returning, until } from '#test/http';
import { Book, TIDES } from '#test/models';

// That no error escapes is shown by test/resilience.test.ts, which has a process of its own to lose.

const fail = () => {
  throw new Error('It broke.');
};

test('onError is told of the request, and neither it nor the logger can cost the answer', async () => {
  const seen: unknown[] = [];
  const onError = (error: any, { request }: any) => (
    seen.push(error.message, request.url),
    Promise.reject(error)
  );
  const { send } = await returning(fail, { onError, logger: { error: fail } });
  expect([(await send('GET /?a')).status, (await send('GET /missing')).status]).toEqual([500, 404]);
  expect(seen).toEqual(['It broke.', '/?a']);
});

test("a 500 doesn't keep the lifetime of the body that it replaces", async () => {
  const { send } = await returning(
    ({ response }) => (response.set({ 'Cache-Control': 'max-age=600', Expires: '1' }), fail()),
  );
  const { headers } = await send('GET /');
  expect([headers['cache-control'], headers.expires]).toEqual(['no-store', undefined]);
});

test.each([
  ['/a[1]"|', '/a%5B1%5D%22%7C'],
  ['//evil.example/%zz', '/.//evil.example/%25zz'],
])('the instance of %s is a URI reference to this host', async (path, instance) => {
  expect((await (await returning(fail)).send(`GET ${path}`)).json.instance).toBe(instance);
});

test.each<[string, (stream: Readable) => unknown]>([
  ['inside a refused result', (stream) => ({ rows: new Map([['a', [{ stream }]]]) })],
  [
    'in an instance in one',
    (stream) =>
      new (class Answer {
        file = stream;
      })(),
  ],
  ['behind a promise in one', (stream) => ({ later: sleep(5, stream) })],
  ['whose header is invalid', (stream) => ResponseEntity.ok(stream).header('X-Name', '本')],
  ['whose link cannot be made', (stream) => ResponseEntity.ok(stream).location({ toUrl: fail })],
  ['that was thrown', (stream) => Promise.reject({ stream })],
])('a stream %s is closed', async (_, make) => {
  const stream = new PassThrough();
  expect((await (await returning(() => make(stream))).send('GET /')).status).toBe(500);
  await until(() => stream.destroyed);
});

test("a stream that is only an undeclared part of a sent value is left open, since it may be the app's", async () => {
  const events = new PassThrough();
  expect(
    (await (await returning(() => ({ ...TIDES, events }), {}, Book)).send('GET /')).json,
  ).toEqual(TIDES);
  expect(events.destroyed).toBe(false);
});

describe("a stream in an undeclared property stays the app's", () => {
  class Room {
    @Field(String) name = 'lobby';
    feed = new PassThrough();
  }

  test.each<[string, (room: Room) => unknown, any?, object?]>([
    ['after a 406', (room) => room, undefined, { accept: 'image/png' }],
    ['inside an Object', (room) => ({ rooms: [room] }), undefined, { accept: 'image/png' }],
    ['when the value cannot be written', ({ feed }) => [{ isbn: 1, feed }], [Book]],
    ["in a stream's item", ({ feed }) => Readable.from([{ isbn: 1, feed }]), [Book]],
    [
      "under a schema's union",
      ({ feed }) => ResponseEntity.noContent().body({ feed }),
      z.union([z.object({}), z.string()]),
    ],
    [
      "in a custom type's value",
      (room) => ResponseEntity.noContent().body({ ...room }),
      customType(String, { read: String, write: String }),
    ],
    ['in an error', ({ feed }) => Promise.reject(Object.assign(new Error(), { feed }))],
  ])('%s', async (_, make, ...[type, headers]) => {
    const room = new Room();
    const { status } = await (
      await returning(() => make(room), {}, type)
    ).send('GET /', headers as any);
    expect([status === 200, room.feed.destroyed]).toEqual([false, false]);
  });
});

test('an undeclared getter is never called, but an undeclared promise is handled', async () => {
  const get = jest.fn();
  const later = Promise.resolve();
  const then = jest.spyOn(later, 'then');
  const book = Object.defineProperty({ ...TIDES, meta: { later } }, 'lazy', {
    get,
    enumerable: true,
  });
  expect((await (await returning(() => [book], {}, [Book])).send('GET /')).json).toEqual([TIDES]);
  expect(get).not.toHaveBeenCalled();
  expect(then).toHaveBeenCalledWith(expect.anything(), expect.any(Function));
});

test("a row whose getter throws doesn't hide the promise in the next", async () => {
  const title = Promise.resolve('Tides');
  const then = jest.spyOn(title, 'then');
  const broken = Object.defineProperty({}, 'isbn', { get: fail, enumerable: true });
  const { send } = await returning(() => [broken, { isbn: '1', title }], {}, [Book]);
  expect((await send('GET /')).status).toBe(500);
  expect(then).toHaveBeenCalledWith(expect.anything(), expect.any(Function));
});

test('a promise in a list is handled, though it has the fields of a row', async () => {
  const row = Object.assign(Promise.resolve(), TIDES);
  const then = jest.spyOn(row, 'then');
  Object.defineProperty(row, 'then', { enumerable: false });
  expect((await (await returning(() => [row], {}, [Book])).send('GET /')).status).toBe(500);
  expect(then).toHaveBeenCalledWith(expect.anything(), expect.any(Function));
});

test('the failure of a stream that a handler pipes is a problem', async () => {
  const { send, logged } = await returning(({ response }) =>
    createReadStream(`${__filename}.missing`).pipe(response),
  );
  expect([(await send('GET /')).status, logged[0].code]).toEqual([500, 'ENOENT']);
});

test('requests queued on a connection that goes are closed, and their signals abort', async () => {
  const [streams, signals]: [Readable[], AbortSignal[]] = [[], []];
  const { port } = await returning(
    ({ signal }) => (signals.push(signal), streams.push(new PassThrough()), streams.at(-1)),
  );
  const socket = connect(port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n'.repeat(20));
  await until(() => streams.length === 20);
  await once(socket.destroy(), 'close');
  await until(() => streams.every(({ destroyed }) => destroyed));
  expect(signals.every(({ aborted }) => aborted)).toBe(true);
});

test('close() cuts off what still runs at its deadline', async () => {
  let started = false;
  const { send, app } = await returning(() => new Promise(() => (started = true)));
  const running = send('GET /').catch(({ code }) => code);
  await until(() => started);
  await Promise.all([app.close(), app.close({ timeout: 20 })]);
  expect(await running).toBe('ECONNRESET');
});

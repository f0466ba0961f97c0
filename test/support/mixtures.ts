// Handlers return generated mixtures to clients that leave at any point. An error that escapes ends this process.
import { once } from 'node:events';
import { connect, type AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import {
  createApp,
  GetMapping,
  HttpError,
  ResponseBody,
  ResponseEntity,
  RestController,
} from 'conneg';
import { RUNS } from './generated';
import { Book, TIDES } from './models';

type Make = () => unknown;

const open = new Set<object>();
let opened = 0;

function track(): () => void {
  const token = {};
  open.add(token);
  opened++;
  return () => void open.delete(token);
}

async function* generator(item: Make, count: number, fails: boolean) {
  const close = track();
  try {
    for (let n = 0; n < count; n++) yield n % 2 ? item() : await sleep(1).then(item);
    if (fails) throw new Error('generator');
  } finally {
    close();
  }
}

function nodeStream(objectMode: boolean, count: number, fails: boolean) {
  let left = count;
  const stream = new Readable({
    objectMode,
    read() {
      setImmediate(() =>
        this.push(left-- > 0 ? (objectMode ? TIDES : Buffer.alloc(30_000)) : null),
      );
    },
  });
  if (fails) setTimeout(() => stream.destroy(new Error('stream')), count);
  return stream.once('close', track());
}

function webStream(count: number, fails: boolean) {
  const close = track();
  let left = count;
  return new ReadableStream({
    cancel: close,
    pull(controller) {
      if (left-- > 0) return controller.enqueue(new Uint8Array(30_000));
      close();
      if (fails) controller.error(new Error('web stream'));
      else controller.close();
    },
  });
}

const count = fc.constantFrom(0, 1, 3, 8);
const { mixture } = fc.letrec<{ mixture: Make }>((tie) => ({
  mixture: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom<Make>(
      () => TIDES,
      () => 'text',
      () => null,
      () => new HttpError(409),
      () => new Blob(['a']),
      () => Promise.reject(new Error('promise')),
    ),
    fc.tuple(fc.boolean(), count, fc.boolean()).map((args) => () => nodeStream(...args)),
    fc.tuple(count, fc.boolean()).map((args) => () => webStream(...args)),
    fc.tuple(tie('mixture'), count, fc.boolean()).map((args) => () => generator(...args)),
    tie('mixture').map((make) => () => sleep(1).then(make)),
    fc.array(tie('mixture'), { maxLength: 3 }).map((makes) => () => makes.map((make) => make())),
    // A title, since what a sent value doesn't declare is not handed over.
    tie('mixture').map((make) => () => ({ isbn: '1', title: make() })),
  ),
}));

const WRAPPERS: ((value: any) => unknown)[] = [
  (value) => value,
  (value) => ResponseEntity.ok(value),
  (value) => ResponseEntity.noContent().body(value),
  (value) => ResponseEntity.raw(value, 'text/csv'),
  (value) => ResponseEntity.ok(value).contentType('image/png'),
  (value) => ResponseEntity.ok(value).eTag(1),
  (value) => ResponseEntity.ok(value).header('X-Name', '本'),
  (value) => Promise.reject(value),
];

let result: Make;

@RestController()
class Mixtures {
  @GetMapping('/any') any() {
    return result();
  }
  @GetMapping('/list') @ResponseBody([Book]) list(): any {
    return result();
  }
}

const cases = fc.record({
  make: mixture,
  wrap: fc.constantFrom(...WRAPPERS),
  line: fc.constantFrom('GET /any', 'GET /list', 'HEAD /any', 'HEAD /list'),
  header: fc.constantFrom(
    'Accept: */*',
    'Accept: text/csv',
    'Accept: text/x-whole',
    'Accept: image/gif',
    'If-None-Match: *',
  ),
  queued: fc.constantFrom(1, 1, 3),
  stays: fc.constantFrom(0, 1, 3, 15),
});

async function main() {
  const whole = {
    mediaTypes: ['text/x-whole'],
    supports: () => true,
    write: async (value: any, type: any) => JSON.stringify(type.toPlain(value)),
  };
  const logger = { error: () => Promise.reject(new Error('logger')) };
  const app = createApp({
    controllers: [new Mixtures()],
    converters: [whole],
    logger,
    onError: logger.error,
  });
  const { port } = (await app.listen(0, '127.0.0.1')).address() as AddressInfo;
  let runs = 0;
  const property = fc.asyncProperty(cases, async ({ make, wrap, line, header, queued, stays }) => {
    runs++;
    result = () => wrap(make());
    const socket = connect(port, '127.0.0.1').on('error', () => undefined);
    await once(socket.resume(), 'connect');
    socket.write(`${line} HTTP/1.1\r\nHost: a\r\n${header}\r\n\r\n`.repeat(queued));
    await sleep(stays);
    socket.destroy();
    for (let tries = 0; tries === 0 || (open.size > 0 && tries < 500); tries++) await sleep(4);
    return open.size === 0;
  });
  await fc.assert(property, { ...RUNS, endOnFailure: true });
  await app.close();
  await sleep(50);
  console.log(JSON.stringify({ runs, opened, left: open.size }));
}

void main();

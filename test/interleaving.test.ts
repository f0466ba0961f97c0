import fc from 'fast-check';
import { z } from 'zod';
import {
  createCodec,
  customType,
  objectOf,
  streamOf,
  type BodyType,
  type MessageConverter,
} from 'conneg';
import { gather } from '#test/codec';
import { RUNS } from '#test/generated';

const OWN = 'text/x-own';
const SHARED = Object.freeze({ shared: true });
/** Each changes its value, so a value that is converted twice, or never, shows. */
const ITEMS: any[] = [
  z.number().transform((number) => number * 10),
  z.number().transform(() => SHARED),
  z.number().max(10).transform(String),
  customType(Number, { read: (tens: number) => tens * 10, write: (ones: number) => ones / 10 }),
  objectOf({ a: z.number().transform((number) => number * 10) }),
];
const WAYS = ['whole', 'by item', 'by hand', 'as a stream', 'as JSON'] as const;

/** It waits before and after each of its calls of `fromPlain`. */
function converterOf(way: string, pause: () => Promise<unknown>): MessageConverter {
  async function bind(type: BodyType, data: unknown) {
    await pause();
    const value = way === 'by hand' ? data : type.fromPlain(data);
    await pause();
    return value;
  }
  return {
    mediaTypes: [OWN],
    supports: () => true,
    async read(input, type) {
      const data = JSON.parse(await input.text());
      return way === 'by item'
        ? Promise.all(data.map((item: unknown) => bind(type.item!, item)))
        : bind(type, data);
    },
    async *readItems(input, type) {
      for (const item of JSON.parse(await input.text())) yield await bind(type.item!, item);
    },
  };
}

const reads = fc.record({
  item: fc.constantFrom(...ITEMS),
  way: fc.constantFrom(...WAYS),
  numbers: fc.array(fc.constantFrom(1, 10, 100), { maxLength: 3 }),
});

async function outcome({ item, way, numbers }: any, pause: () => Promise<unknown>) {
  const codec = createCodec<any>(way === 'as a stream' ? streamOf(item) : [item], {
    converters: [converterOf(way, pause)],
  });
  const body = JSON.stringify(
    item === ITEMS.at(-1) ? numbers.map((a: number) => ({ a })) : numbers,
  );
  return codec
    .read(body, way === 'as JSON' ? 'application/json' : OWN)
    .then(gather)
    .catch(({ status }) => status);
}

test('reads that are interleaved at random each give what JSON gives alone', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(reads, { minLength: 2, maxLength: 6 }),
      fc.scheduler(),
      async (all, scheduler) => {
        const alone = [];
        for (const each of all)
          alone.push(await outcome({ ...each, way: 'as JSON' }, async () => {}));
        const pause = () => scheduler.schedule(new Promise(setImmediate));
        expect(
          await scheduler.waitFor(Promise.all(all.map((each) => outcome(each, pause)))),
        ).toEqual(alone);
      },
    ),
    RUNS,
  );
});

test('reads that bind in a queue which they share each convert their object once', async () => {
  const queue: (() => void)[] = [];
  const batching: MessageConverter = {
    mediaTypes: [OWN],
    supports: () => true,
    async read(input, type) {
      const data = JSON.parse(await input.text());
      if (queue.length === 0) setImmediate(() => queue.splice(0).forEach((job) => job()));
      return new Promise((resolve) => queue.push(() => resolve(type.fromPlain(data))));
    },
  };
  const codec = createCodec<any>(ITEMS.at(-1), { converters: [batching] });
  expect(await Promise.all([codec.read('{"a":1}', OWN), codec.read('{"a":2}', OWN)])).toEqual([
    { a: 10 },
    { a: 20 },
  ]);
});

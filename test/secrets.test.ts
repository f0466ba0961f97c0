import fc from 'fast-check';
import { z } from 'zod';
import { Field, HttpError, mapOf, objectOf, oneOf, partialOf } from 'conneg';
import { read, write } from '#test/codec';
import { RUNS } from '#test/generated';

jest.setTimeout(Math.max(30_000, RUNS.numRuns * 50));

const SECRET = 'SECRET';
const OPEN = 'open';

/** A type, and a value of it with the secret in each undeclared and write-only place. A write-only field wants a number. */
interface Planted {
  type: any;
  value: unknown;
}

function classOf(fields: Record<string, [any, object?]>, base: any = Object) {
  const made = base === Object ? class Generic {} : class Generic extends base {};
  for (const [name, [type, options]] of Object.entries(fields))
    (Field as any)(type, options)(made.prototype, name);
  return made;
}

const holder = (inner: unknown, more?: object) => ({ inner, pin: SECRET, hash: SECRET, ...more });
const withPin = (type: any) => classOf({ inner: [type], pin: [Number, { writeOnly: true }] });

const CLASS_WRAPPERS: ((inner: Planted) => Planted)[] = [
  ({ type, value }) => ({ type: withPin(type), value: holder(value) }),
  ({ type, value }) => ({ type: partialOf(withPin(type)), value: holder(value) }),
  ({ type, value }) => ({ type: objectOf({ inner: type }), value: holder(value) }),
  ({ type, value }) => ({ type: [type], value: [value, value] }),
  ({ type, value }) => ({ type: mapOf(type), value: { key: value } }),
  ({ type, value }) => ({
    type: oneOf('is', { a: withPin(type), b: classOf({ hash: [String] }) }),
    value: holder(value, { is: 'a' }),
  }),
  ({ type, value }) => {
    const base = classOf({ inner: [type], pin: [Number] });
    const sub = classOf({ pin: [Number, { writeOnly: true }] }, base);
    return { type: base, value: Object.assign(new sub(), holder(value)) };
  },
];

const PINS: ((pin: z.ZodType) => z.ZodType)[] = [
  (pin) => pin,
  (pin) => pin.nullable(),
  (pin) => pin.optional().readonly(),
  (pin) => z.lazy(() => pin),
  (pin) => z.union([z.boolean(), pin]),
  (pin) => pin.transform(String),
  (pin) => pin.pipe(z.any()),
];

const object = (type: any, pin: z.ZodType) => z.object({ inner: type, pin });
const SCHEMA_WRAPPERS: ((inner: Planted, pin: z.ZodType) => Planted)[] = [
  ({ type, value }, pin) => ({ type: object(type, pin), value: holder(value) }),
  ({ type, value }, pin) => ({ type: object(type, pin).loose(), value: holder(value) }),
  ({ type, value }, pin) => ({
    type: z.intersection(z.object({ inner: type }).nullable(), z.object({ pin })),
    value: holder(value),
  }),
  ({ type, value }, pin) => ({
    type: z.union([z.object({ id: z.number(), hash: z.string() }), object(type, pin)]),
    value: holder(value),
  }),
  ({ type, value }, pin) => ({
    type: z.discriminatedUnion('is', [
      z.object({ is: z.literal('b'), hash: z.string() }),
      object(type, pin).extend({ is: z.literal('a') }),
    ]),
    value: holder(value, { is: 'a' }),
  }),
  ({ type, value }) => ({ type: z.array(type), value: [value] }),
  ({ type, value }) => ({ type: z.set(type), value: new Set([value]) }),
  ({ type, value }) => ({ type: z.map(z.string(), type), value: new Map([['key', value]]) }),
  ({ type, value }) => ({ type: z.record(z.string(), type), value: { key: value } }),
  ({ type, value }) => ({ type: z.tuple([z.number(), type]), value: [1, value] }),
  ({ type, value }) => ({ type: z.union([z.undefined(), z.number(), type]), value }),
  ({ type, value }) => ({ type: z.lazy(() => type).nullish(), value }),
];

const planted = fc
  .tuple(
    fc.array(fc.tuple(fc.constantFrom(...SCHEMA_WRAPPERS), fc.constantFrom(...PINS)), {
      maxLength: 3,
    }),
    fc.array(fc.constantFrom(...CLASS_WRAPPERS), { maxLength: 3 }),
  )
  .map(([schemas, classes]) => {
    const leaf: Planted = { type: z.string(), value: OPEN };
    const pin = z.number({ error: ({ input }) => `${input} is no pin.` }).meta({ writeOnly: true });
    const schema = schemas.reduce((inner, [wrap, wrapPin]) => wrap(inner, wrapPin(pin)), leaf);
    return classes.reduce((inner, wrap) => wrap(inner), schema);
  });

const FORMATS = ['application/json', 'application/xml', 'text/csv', 'application/x-ndjson'];

test('a secret in an undeclared or write-only place is in no response', async () => {
  await fc.assert(
    fc.asyncProperty(planted, async ({ type, value }) => {
      for (const mediaType of FORMATS) {
        const text = await write([type], mediaType, [value], { direction: 'response' });
        expect(text).toContain(OPEN);
        expect(text).not.toContain(SECRET);
      }
    }),
    RUNS,
  );
});

test('nor in the problem for a request that sends it, whole or cut off', async () => {
  /** As a client would have it, which knows nothing of the server's classes. */
  const asSent = (value: unknown) =>
    JSON.parse(
      JSON.stringify(value, (_, each) =>
        each instanceof Map
          ? Object.fromEntries(each)
          : each instanceof Set
            ? [...each]
            : each?.constructor?.name === 'Generic'
              ? { inner: each.inner, pin: 1 }
              : each,
      ),
    );
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(planted, fc.option(fc.nat(200)), async ({ type, value }, cut) => {
      const sent = asSent([{ inner: value, pin: SECRET }]);
      for (const mediaType of FORMATS) {
        const text = await write([Object], mediaType, sent);
        const damaged = cut === null ? text : text.slice(0, cut) + text.slice(cut + 1);
        const error = await read([withPin(type)], mediaType, damaged).then(
          () => undefined,
          (thrown) => thrown,
        );
        if (error === undefined) continue;
        refused++;
        expect(error).toBeInstanceOf(HttpError);
        // Damage may turn a secret into a key, or into the value of an open field.
        const shown =
          cut === null || error.code !== 'invalid-body'
            ? error.errors
            : error.errors.filter(({ code }: any) => code === 'malformed-body');
        expect(JSON.stringify(shown)).not.toContain(SECRET);
      }
    }),
    RUNS,
  );
  expect(refused).toBeGreaterThan(RUNS.numRuns);
});

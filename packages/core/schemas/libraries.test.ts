import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { bodyTypeOf, Field } from 'conneg';
import { read, refusal, write } from '#test/codec';

const JSON_TYPE = 'application/json';
const FORMATS = [JSON_TYPE, 'application/xml', 'text/csv', 'application/x-ndjson'];
const RESPONSE = { direction: 'response' } as const;

/** The same type in each library. */
const LIBRARIES: Record<string, () => any> = {
  zod: () =>
    z.object({
      name: z.string().trim(),
      count: z.number().refine((count) => count > 0),
      at: z.date(),
      serial: z.bigint(),
      due: z.record(z.string(), z.date()),
      pair: z.tuple([z.number(), z.date()]),
      size: z.union([z.number(), z.literal('auto')]),
      admin: z.boolean().meta({ readOnly: true }).optional(),
      pin: z.number().meta({ writeOnly: true }).transform(Math.abs).optional(),
    }),
  valibot: () =>
    toStandardJsonSchema(
      v.object({
        name: v.pipe(v.string(), v.trim()),
        count: v.pipe(
          v.number(),
          v.check((count) => count > 0),
        ),
        at: v.date(),
        serial: v.bigint(),
        due: v.record(v.string(), v.date()),
        pair: v.tuple([v.number(), v.date()]),
        size: v.union([v.number(), v.literal('auto')]),
        admin: v.optional(v.pipe(v.boolean(), v.metadata({ readOnly: true }))),
        pin: v.optional(v.pipe(v.number(), v.metadata({ writeOnly: true }), v.transform(Math.abs))),
      }),
    ),
  async arktype() {
    const { type } = await import('arktype');
    return type({
      name: 'string.trim',
      count: type('number').narrow((count) => count > 0),
      at: 'Date',
      serial: 'bigint',
      due: { '[string]': 'Date' },
      pair: ['number', 'Date'],
      size: "number | 'auto'",
      'admin?': type('boolean').configure({ readOnly: true } as any),
      'pin?': type('number')
        .configure({ writeOnly: true } as any)
        .pipe((pin) => Math.abs(pin)),
    });
  },
};

const VALUE = {
  name: 'a',
  count: 2,
  at: new Date(0),
  serial: 2n ** 63n,
  due: { item: new Date(1) },
  pair: [1.5, new Date(2)],
  size: 3,
};

describe.each(Object.entries(LIBRARIES))('a schema of %s', (_, make) => {
  let schema: any;
  beforeAll(async () => (schema = await make()));

  test.each(FORMATS)('is typed, and keeps to its fields, as %s', async (mediaType) => {
    const values = [VALUE, { ...VALUE, due: {}, size: 'auto' }];
    const text = await write(
      [schema],
      mediaType,
      values.map((value) => ({ ...value, admin: true, pin: 4711, hash: 4711 })),
      RESPONSE,
    );
    expect(text).not.toContain('4711');
    expect(await read([schema], mediaType, text)).toEqual(values);
    expect(await read([schema], mediaType, text, RESPONSE)).toEqual(
      values.map((value) => ({ ...value, admin: true })),
    );
  });

  test('validates, and shows no secret in doing so', async () => {
    const sent = { ...JSON.parse(await write(schema, JSON_TYPE, VALUE)), count: 0, pin: 'SECRET' };
    const { errors } = await refusal(read(schema, JSON_TYPE, JSON.stringify(sent)));
    expect(errors.map(({ path }) => path)).toEqual(['count', 'pin']);
    expect(JSON.stringify(errors)).not.toContain('SECRET');
  });
});

test.each([
  [v.string(), /toStandardJsonSchema/],
  [toStandardJsonSchema(v.set(v.string())), /use record\(\) or array\(\)/],
  [mini.string(), /imported from 'zod'/],
])('unusable schema %# says how to make it usable', (schema, remedy) => {
  expect(() => bodyTypeOf(schema, 'request')).toThrow(remedy);
});

test('a schema gets the data that it would get by itself', async () => {
  const Renamed = z.preprocess(({ Name }: any) => ({ name: Name }), z.object({ name: z.string() }));
  expect(await read(Renamed, JSON_TYPE, '{"Name":"a"}')).toEqual({ name: 'a' });
  class Step {
    @Field(z.object({ value: z.unknown().optional() })) step!: object;
    @Field(z.string().nullable()) note!: string | null;
  }
  const json = '{"step":{"value":null},"note":null}';
  expect(await write(Step, JSON_TYPE, await read(Step, JSON_TYPE, json))).toBe(json);
});

test('in a union with a string, only text that is spelled as a number is one', async () => {
  const Id = z.union([z.number(), z.string()]);
  expect(await read([Id], 'application/xml', '<l><i>7</i><i>007</i><i>1e3</i></l>')).toEqual([
    7,
    '007',
    '1e3',
  ]);
  expect(await read([Id], JSON_TYPE, '[7,"7"]')).toEqual([7, '7']);
  expect(
    await read([z.union([z.number(), z.bigint()])], JSON_TYPE, '[7,9007199254740993]'),
  ).toEqual([7, 9007199254740993n]);
});

test("a tag decides how a union's shared key is typed", async () => {
  const Value = z.discriminatedUnion('is', [
    z.object({ is: z.literal(1), value: z.string() }),
    z.object({ is: z.literal(2), value: z.number() }),
  ]);
  expect(await read([Value], 'text/csv', 'is,value\n1,5\n2,05')).toEqual([
    { is: 1, value: '5' },
    { is: 2, value: 5 },
  ]);
});

test.each(FORMATS)('tuples and mixed unions are items as %s', async (mediaType) => {
  const type = [z.union([z.tuple([z.number(), z.date()]), z.number(), z.literal('none')])];
  const items = [[1, new Date(0)], 2, 'none'];
  expect(await read(type, mediaType, await write(type, mediaType, items))).toEqual(items);
});

test('a union may have a branch that is anything', async () => {
  expect(await write([z.union([z.string(), z.any()])], JSON_TYPE, ['a', { b: 1 }], RESPONSE)).toBe(
    '["a",{"b":1}]',
  );
});

test("valibot's required() keeps the shape and the flags of what it wraps", async () => {
  const pin = v.pipe(v.string(), v.metadata({ writeOnly: true }));
  const schema = toStandardJsonSchema(
    v.required(
      v.partial(v.object({ pin, inner: v.required(v.partial(v.object({ n: v.number() }))) })),
    ),
  );
  expect(await write(schema, JSON_TYPE, { pin: 'a', inner: { n: 1, hash: 'b' } }, RESPONSE)).toBe(
    '{"inner":{"n":1}}',
  );
  expect(await read(schema, 'text/csv', 'pin,inner.n\na,1')).toEqual({ pin: 'a', inner: { n: 1 } });
});

test("JSON that we can't type is the schema's to judge", async () => {
  expect(await read(z.record(z.string(), z.coerce.bigint()), JSON_TYPE, '{"a":"0x10"}')).toEqual({
    a: 16n,
  });
  expect((await refusal(read(z.array(z.date()), JSON_TYPE, '["soon"]'))).errors).toMatchObject([
    { message: expect.stringContaining('ISO 8601') },
  ]);
});

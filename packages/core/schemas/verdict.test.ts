import { toStandardJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { z } from 'zod';
import { bodyTypeOf } from 'conneg';
import { read, refusal } from '#test/codec';

const [JSON_TYPE, NDJSON] = ['application/json', 'application/x-ndjson'];
const LENGTH = 3000;
const bodyOf = (mediaType: string, items: unknown[]) =>
  mediaType === NDJSON
    ? items.map((item) => JSON.stringify(item)).join('\n')
    : JSON.stringify(items);

let calls = 0;
const count = <T>(value: T) => (calls++, value);
const inZod = (a: z.ZodType) =>
  z.array(z.object({ a, b: z.number().transform(count) })).refine((all) => all.length === LENGTH);
const inValibot = (a: any) =>
  toStandardJsonSchema(
    v.pipe(
      v.array(v.object({ a, b: v.pipe(v.number(), v.transform(count)) })),
      v.minLength(LENGTH),
    ),
  );

describe.each([JSON_TYPE, NDJSON])('a long list in %s', (mediaType) => {
  const readAll = (schema: any, a: unknown) => (
    (calls = 0),
    read(schema, mediaType, bodyOf(mediaType, Array(LENGTH).fill({ a, b: 1 })))
  );

  test.each<[string, any, unknown]>([
    ['coerces', inZod(z.coerce.number().min(1)), '7'],
    ['coerces to a date', inZod(z.coerce.date().nullable()), 0],
    ['trims', inZod(z.string().trim().max(1)), ' a '],
    ['catches', inZod(z.object({ c: z.number() }).catch({ c: 0 })), { c: 'x' }],
    ['preprocesses', inZod(z.preprocess(Number, z.number())), '7'],
    ['has a pattern with flags', inZod(z.string().regex(/^b$/m)), 'a\nb'],
    ['has a pattern with flags in valibot', inValibot(v.pipe(v.string(), v.regex(/^.$/u))), '😀'],
    ['has a fallback in valibot', inValibot(v.fallback(v.number(), 0)), 'x'],
    [
      'trims in valibot',
      inValibot(v.pipe(v.string(), v.trim(), v.toUpperCase(), v.maxLength(1))),
      ' a ',
    ],
  ])('is accepted, and validated once, by a schema that %s', async (_, schema, a) => {
    expect([(await readAll(schema, a)).length, calls]).toEqual([LENGTH, LENGTH]);
  });

  test.each<[string, any, unknown]>([
    ['a number that cannot be coerced', inZod(z.coerce.number()), 'x'],
    ['text that is blank', inZod(z.string().trim().min(1)), ' '],
    ['a list that is too short', inZod(z.array(z.number()).min(1)), []],
    [
      'a value of neither branch',
      inZod(z.union([z.array(z.string()), z.array(z.number())])),
      [true],
    ],
    ['a fraction', inZod(z.int()), 0.5],
    ['a missing key', inZod(z.string()), undefined],
    ['an unknown key', inZod(z.strictObject({})), { c: 1 }],
    [
      'an unknown tag',
      inZod(
        z.discriminatedUnion('is', [
          z.object({ is: z.literal('x') }),
          z.object({ is: z.literal('y') }),
        ]),
      ),
      { is: 'z' },
    ],
    ['text that is blank in valibot', inValibot(v.pipe(v.string(), v.trim(), v.minLength(1))), ' '],
  ])('is validated only up to the hundredth with %s', async (_, schema, a) => {
    const { errors } = await refusal(readAll(schema, a));
    expect([errors[0].path, errors.length >= 99, calls <= 100]).toEqual([
      expect.stringMatching(/^\[0]\.a/),
      true,
      true,
    ]);
  });

  test("runs a user's overwrite once", async () => {
    const shorten = (text: string) => count(text).slice(1);
    await readAll(inZod(z.string().overwrite(shorten).max(1)), 'ab');
    expect(calls).toBe(2 * LENGTH);
  });

  test('of empty strings is validated only up to the hundredth', async () => {
    calls = 0;
    await refusal(
      read(
        z.array(z.string().min(1).refine(count)),
        mediaType,
        bodyOf(mediaType, Array(LENGTH).fill('')),
      ),
    );
    expect(calls).toBe(100);
  });

  test('is accepted by a schema whose JSON Schema is simply wrong', async () => {
    expect(await readAll(inZod(z.unknown().meta({ type: 'string' })), 7)).toHaveLength(LENGTH);
  });
});

test("what only we read stays out of a schema's JSON Schema", () => {
  const { jsonSchema } = bodyTypeOf(z.record(z.string().min(1), z.coerce.number()), 'request');
  expect(JSON.stringify(jsonSchema)).not.toContain('x-');
});

test('each line keeps its own big integer under a text option', async () => {
  const schema = z.array(z.bigint()).meta({ text: { separator: ',' } });
  expect(await read(schema, NDJSON, '1\n2\n9007199254740993')).toEqual([1n, 2n, 9007199254740993n]);
});

describe.each(['text', 'table', 'xml'])("an app's own metadata called %s", (key) => {
  afterEach(() => jest.restoreAllMocks());

  test.each([
    ['Name', 0],
    [true, 0],
    [['a'], 0],
    [{ en: 'Name' }, 1],
  ])('may be %j', async (metadata, warnings) => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation();
    const schema = z.object({ a: z.string().meta({ [key]: metadata }) });
    expect(await read(schema, 'text/csv', 'a\n1')).toEqual({ a: '1' });
    expect(warn).toHaveBeenCalledTimes(warnings);
  });
});

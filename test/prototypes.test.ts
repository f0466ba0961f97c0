import { toStandardJsonSchema } from '@valibot/to-json-schema';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';
import { HttpError, mapOf, objectOf, oneOf } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { read, refusal } from '#test/codec';
import { RUNS } from '#test/generated';
import { workbookOf, XLSX } from '#test/workbooks';

const CSV = 'text/csv';

test.each(['__proto__', 'constructor.prototype'])(
  'a heading that leads through %s makes own keys',
  async (step) => {
    const value = await read(mapOf(mapOf(Object)), CSV, `a,a.${step}.marked\n{},yes\n`);
    expect(Object.hasOwn(Object.prototype, 'marked')).toBe(false);
    expect(JSON.stringify(value)).toMatch(/"(__proto__|prototype)":\{"marked":"yes"\}/);
  },
);

test.each(['a.b,a.b.c\nx,y', 'a.b,a.b.4294967294\n[],y', 'a.b,a\nx,{}'])(
  'of two columns for one value, neither is lost: %j',
  async (file) => {
    expect((await refusal(read(mapOf(mapOf(Object)), CSV, file))).message).toMatch(
      /line 2.*another column/,
    );
  },
);

test('a heading of very many dots is a key like any other', async () => {
  const key = 'a.'.repeat(200_000);
  expect(await read(mapOf(Number), CSV, `${key}\n1`)).toEqual({ [key]: 1 });
  expect(
    (await refusal(read(mapOf(mapOf(objectOf({ id: Number }))), CSV, `${key}\n1`))).status,
  ).toBe(400);
});

const Named = objectOf({
  a: Object,
  constructor: objectOf({ prototype: objectOf({ a: String }) }),
} as any);
const TYPES: any[] = [
  Object,
  mapOf(Object),
  mapOf(mapOf(Object)),
  mapOf(mapOf(mapOf(String))),
  mapOf(Named),
  Named,
  oneOf('a', { x: objectOf({ b: mapOf(Object) }) }),
  z.record(z.string(), z.record(z.string(), z.unknown())),
  z.looseObject({ a: z.unknown().optional() }),
  toStandardJsonSchema(v.record(v.string(), v.record(v.string(), v.unknown()))),
];

beforeAll(async () => {
  const { type: ark } = await import('arktype');
  TYPES.push(
    ark({ '[string]': { '[string]': 'unknown' } }),
    ark({ '[string]': { '[string]': 'string.trim' } }),
  );
});

const step = fc.constantFrom(
  'a',
  'b',
  '__proto__',
  'constructor',
  'prototype',
  'toString',
  'length',
  '0',
);
const name = fc.array(step, { minLength: 1, maxLength: 4 }).map((steps) => steps.join('.'));
const value = fc.constantFrom('{}', '[]', 'x', '{"__proto__":{"b":1}}', '{"a":"x"}');
type Pairs = [string, string][];

const inJson = (pairs: Pairs) =>
  pairs.map(([key, text]) =>
    key
      .split('.')
      .reduceRight((inner, each) => `{"${each}":${inner}}`, text === 'x' ? '"x"' : text),
  );
const inXml = ([key, text]: [string, string]) =>
  `<${key}>${text}</${key}>` +
  key.split('.').reduceRight((inner, each) => `<${each} ${each}="x">${inner}</${each}>`, text);
const BODIES: Record<string, (pairs: Pairs) => any> = {
  [CSV]: (pairs) =>
    `${pairs.map(([key]) => key)}\n${pairs.map(([, text]) => `"${text.replaceAll('"', '""')}"`)}`,
  [XLSX]: (pairs) =>
    workbookOf({ sheets: { A: [pairs.map(([key]) => key), pairs.map(([, text]) => text)] } }),
  'application/json': (pairs) => `{${inJson(pairs).map((object) => object.slice(1, -1))}}`,
  'application/xml': (pairs) => `<r>${pairs.map(inXml).join('')}</r>`,
  'application/x-www-form-urlencoded': (pairs) => new URLSearchParams(pairs).toString(),
};

const BUILT_IN = [Object, Array, Function, String, Date, Object.prototype.toString].flatMap(
  (each) => [each, each.prototype ?? {}],
);
const snapshot = () => BUILT_IN.map((each) => Reflect.ownKeys(each).map(String).join());

/** The objects in a value whose prototype is none that a literal has. */
function reparented(data: any): unknown[] {
  if (typeof data !== 'object' || data === null) return [];
  const prototype = Object.getPrototypeOf(data);
  const isUsual =
    Array.isArray(data) || prototype === null || Object.getPrototypeOf(prototype) === null;
  return isUsual ? Object.values(data).flatMap(reparented) : [data];
}

test.each(Object.keys(BODIES))('no name in %s changes any prototype', async (mediaType) => {
  const before = snapshot();
  let accepted = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(name, value), { minLength: 1, maxLength: 4 }),
      async (pairs) => {
        const body = await BODIES[mediaType](pairs);
        for (const type of TYPES) {
          const result = await read(type, mediaType, body, {
            converters: [new XlsxConverter()],
          }).catch((error) => {
            if (!(error instanceof HttpError)) throw error;
          });
          if (result !== undefined) accepted++;
          expect(reparented(result)).toEqual([]);
        }
        expect(snapshot()).toEqual(before);
      },
    ),
    { ...RUNS, numRuns: RUNS.numRuns / (mediaType === XLSX ? 4 : 1) },
  );
  expect(accepted).toBeGreaterThan(RUNS.numRuns);
});

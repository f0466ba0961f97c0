import { z } from 'zod';
import { bodyTypeOf, Field, streamOf } from 'conneg';
import { read, refusal, write } from '#test/codec';

const Item = z.object({
  sku: z.string(),
  count: z.number().int().min(1),
  gift: z.boolean().default(false),
  size: z.object({ width: z.number() }).optional(),
  tags: z.array(z.string()).optional(),
  due: z.date().optional(),
  note: z.string().nullable(),
});
const ITEM = {
  sku: '007',
  count: 2,
  gift: true,
  size: { width: 1.5 },
  tags: ['a'],
  due: new Date(0),
  note: null,
};

test.each(['application/json', 'application/xml', 'text/csv', 'application/x-ndjson'])(
  'a schema is a type in %s',
  async (mediaType) => {
    const text = await write(z.array(Item), mediaType, [{ ...ITEM, secret: 'x' }], {
      direction: 'response',
    });
    expect(text).not.toContain('secret');
    expect(await read(z.array(Item), mediaType, text)).toEqual([ITEM]);
    expect(await read(streamOf(Item), mediaType, text)).toEqual([ITEM]);
  },
);

test("the schema's faults come with their lines, beside the unreadable cells", async () => {
  const { errors } = await refusal(
    read(z.array(Item), 'text/csv', 'sku,count,note\na,many,\nb,0,\n'),
  );
  expect(errors).toMatchObject([
    { path: '[0].count', line: 2, message: expect.stringContaining('"many"') },
    { path: '[1].count', line: 3, code: 'invalid' },
  ]);
});

test('JSON stays strict', async () => {
  expect(
    (await refusal(read(Item, 'application/json', '{"sku":"a","count":"1","note":null}'))).errors,
  ).toMatchObject([{ path: 'count' }]);
});

test('a transform runs exactly once', async () => {
  const Shout = z.string().transform((text) => `${text}!`);
  expect(await read(z.object({ a: Shout }), 'text/csv', 'a\nhi')).toEqual({ a: 'hi!' });
  expect(await read(streamOf(Shout), 'application/json', '["a","a"]')).toEqual(['a!', 'a!']);
  expect(await read(Shout, 'text/plain', 'a')).toBe('a!');
});

test('a schema may be recursive, a union, or a field of a class', async () => {
  const Tree: any = z.object({ n: z.number(), children: z.lazy(() => z.array(Tree)) });
  const Shape = z.discriminatedUnion('is', [
    z.object({ is: z.literal('dot') }),
    z.object({ is: z.literal('box'), side: z.number() }),
  ]);
  class Drawing {
    @Field(Shape) shape!: z.infer<typeof Shape>;
  }
  const xml = '<t><n>1</n><children><t><n>2</n><children/></t></children></t>';
  expect(await read(Tree, 'text/xml', xml)).toEqual({ n: 1, children: [{ n: 2, children: [] }] });
  expect(await read([Drawing], 'text/csv', 'shape.is,shape.side\nbox,2\ndot,')).toEqual([
    { shape: { is: 'box', side: 2 } },
    { shape: { is: 'dot' } },
  ]);
});

test("an asynchronous schema, or one with no JSON Schema, is the program's mistake", async () => {
  await expect(
    read(
      z.string().refine(async () => true),
      'text/plain',
      'a',
    ),
  ).rejects.toThrow(/asynchronous/);
  const opaque = {
    '~standard': { version: 1, vendor: 'mine', validate: (value: unknown) => ({ value }) },
  } as const;
  expect(() => bodyTypeOf(opaque, 'request')).toThrow(/no JSON Schema/);
});

test('a strict or a loose object judges unknown keys itself', async () => {
  const [shape, body] = [{ a: z.string() }, '{"a":"1","b":2}'];
  expect(await read(z.object(shape), 'application/json', body)).toEqual({ a: '1' });
  expect(await read(z.looseObject(shape), 'application/json', body)).toEqual({ a: '1', b: 2 });
  expect((await refusal(read(z.strictObject(shape), 'application/json', body))).message).toContain(
    '"b"',
  );
});

test('an object keeps to its fields inside a record, a tuple or a mixed union', () => {
  const Account = z.object({ name: z.string(), password: z.string().meta({ writeOnly: true }) });
  const [full, shown] = [{ name: 'a', password: 'b', hash: 'c' }, { name: 'a' }];
  const plain = (schema: z.ZodType, value: unknown) =>
    bodyTypeOf(schema, 'response').toPlain(value);
  expect(plain(z.record(z.string(), Account.nullable()), { x: full, y: null })).toEqual({
    x: shown,
    y: null,
  });
  expect(plain(z.tuple([z.number(), Account], Account), [1, full, full])).toEqual([
    1,
    shown,
    shown,
  ]);
  const Mixed = z.array(z.union([Account, z.array(Account), z.string()]));
  expect(plain(Mixed, [full, [full], 'text'])).toEqual([shown, [shown], 'text']);
  expect(plain(z.record(z.string(), z.unknown()), { x: full })).toEqual({ x: full });
  expect(plain(z.record(z.string(), z.looseObject({})), { x: full })).toEqual({ x: full });
  expect(plain(z.union([Account, z.record(z.string(), z.number())]), { name: 3 })).toEqual({
    name: 3,
  });
  expect(plain(z.json(), { x: [full, 1] })).toEqual({ x: [full, 1] });
});

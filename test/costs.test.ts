import { z } from 'zod';
import {
  bodyTypeOf,
  createCodec,
  Field,
  HttpError,
  mapOf,
  PostMapping,
  RequestBody,
  RestController,
  streamOf,
} from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { chunked, read, refusal, write } from '#test/codec';
import { serve } from '#test/http';
import { Book, rowWith } from '#test/models';
import { workbookOf, XLSX } from '#test/workbooks';

const [JSON_TYPE, NDJSON, CSV, XML] = [
  'application/json',
  'application/x-ndjson',
  'text/csv',
  'application/xml',
];
const objects = (count: number) => JSON.stringify(Array(count).fill({}));

describe('the items limit', () => {
  const options = { converters: [new XlsxConverter()], limits: { items: 100 } };

  test.each<[string, any, (count: number) => unknown]>([
    [JSON_TYPE, Object, objects],
    [JSON_TYPE, Object, (count) => `{"a\\\\":"{[\\"{","b":${objects(count - 1)}}`],
    [NDJSON, [Object], (count) => '1\n'.repeat(count)],
    [NDJSON, [Object], (count) => `${objects(49)}\n${objects(count - 51)}`],
    [CSV, [Object], (count) => `a\n${'1\n'.repeat(count)}`],
    [CSV, [rowWith([Object])], (count) => `id,value\n1,"${objects(count - 2)}"`],
    [XML, Object, (count) => `<l>${'<a/>'.repeat(count)}</l>`],
    [
      'application/x-www-form-urlencoded',
      rowWith([Object]),
      (count) => `id=1&value=${objects(count - 1)}`,
    ],
    [
      XLSX,
      [Object],
      (count) => workbookOf({ sheets: { Data: [['a'], ...Array(count).fill([1])] } }),
    ],
  ])('holds to the item for %s (%#)', async (mediaType, type, bodyOf) => {
    const codec = createCodec(type, options);
    expect(await codec.read((await bodyOf(100)) as string, mediaType)).toBeDefined();
    const { status, code } = await refusal(codec.read((await bodyOf(101)) as string, mediaType));
    expect([status, code]).toEqual([413, 'too-many-items']);
  });
});

test.each([
  ['of objects', '{"10":{},"11":{},"12":[]}', 2 + 3],
  ['around another', '{"a":{"10":1},"1000":1}', 2 + 3],
  ['beside another', '[{"10":1,"11":1},{"10":1}]', 3 + 3],
])('an object with number keys is charged for them once: %s', async (_, body, items) => {
  const readWith = (limit: number) =>
    createCodec(Object, { limits: { items: limit } }).read(body, JSON_TYPE);
  expect(await readWith(items)).toEqual(JSON.parse(body));
  expect((await refusal(readWith(items - 1))).code).toBe('too-many-items');
});

test('bytes count as objects, though they come as text', async () => {
  expect(
    (await refusal(read([Uint8Array], JSON_TYPE, JSON.stringify(Array(530_000).fill(''))))).code,
  ).toBe('too-many-items');
});

describe('reading stops at the hundredth fault', () => {
  const Row = z.object({ isbn: z.string(), title: z.string().min(1) });

  test.each([
    [CSV, 'isbn,title\n', '1,\n'],
    [NDJSON, '', '{"isbn":"1","title":""}\n'],
    [XML, '<l>', '<b isbn="1" title=""/>'],
  ])('in %s', async (mediaType, start, item) => {
    for (const type of [[Book], [Row], z.array(Row)]) {
      let sent = 0;
      async function* chunks() {
        for (yield start; sent < 100; sent++) yield item.repeat(500);
      }
      const { errors } = await refusal(read(type, mediaType, chunks()));
      expect([errors.length, errors[0].path, sent < 5]).toEqual([100, '[0].title', true]);
    }
  });

  test('and a schema is given little more than that, wherever its list stands', async () => {
    let asked = 0;
    const Counted = z.object({
      a: z.string(),
      seen: z
        .unknown()
        .optional()
        .refine(() => ++asked),
    });
    const item = { seen: 1 };
    const Envelope = z.object({
      rows: z.array(Counted).min(5000),
      byKey: z.record(z.string(), Counted),
    });
    const data = {
      rows: Array(9000).fill(item),
      byKey: Object.fromEntries(Array(9000).fill(item).entries()),
    };
    const { errors } = await refusal(read(Envelope, JSON_TYPE, JSON.stringify(data)));
    expect([errors.length, errors[99].path, asked < 1200]).toEqual([100, 'rows[99].a', true]);
  });

  test.each([JSON_TYPE, NDJSON])(
    'but a schema that coerces gets all of its %s',
    async (mediaType) => {
      const lists = Array.from({ length: 1500 }, (_, n) => [n, n + 1]);
      const body =
        mediaType === NDJSON
          ? lists.map((each) => JSON.stringify(each)).join('\n')
          : JSON.stringify(lists);
      expect(await read(z.array(z.array(z.coerce.string())), mediaType, body)).toEqual(
        lists.map((each) => each.map(String)),
      );
    },
  );
});

test('other work runs while one large chunk is read', async () => {
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  const books = await read(
    [Book],
    CSV,
    chunked([`isbn,title\n${`1,${'a'.repeat(98)}\n`.repeat(10_000)}`]),
  );
  clearImmediate(timer);
  expect([books.length, turns > 4]).toEqual([10_000, true]);
});

test.each([JSON_TYPE, XML])('a problem in %s is at most 64 KiB', async (accept) => {
  @RestController()
  class Lists {
    @PostMapping('/keys') @RequestBody(mapOf(mapOf(mapOf([String])))) keys(_lists: unknown) {}
    @PostMapping('/echo') @RequestBody(Object) echo(sent: any) {
      throw new HttpError(409, sent.text, { extensions: sent });
    }
  }
  const { send } = await serve(new Lists());
  const key = '&\x01'.repeat(50_000);
  const bodies = {
    keys: { [key]: { [key]: { [key]: Array(100).fill(1) } } },
    echo: { text: key, list: Array(50_000).fill(1) },
  };
  for (const [path, data] of Object.entries(bodies)) {
    const { text } = await send(
      `POST /${path}`,
      { 'content-type': JSON_TYPE, accept },
      JSON.stringify(data),
    );
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(65_536);
    expect(text).toMatch(path === 'keys' ? /invalid-body.*wrong-type/ : /Conflict.*…/);
  }
});

test("the fields limit bounds an Object's columns", async () => {
  const rows = [{ a: 1 }, { b: 2 }, { c: 3 }];
  for (const mediaType of [CSV, XLSX]) {
    const options = { converters: [new XlsxConverter()], limits: { fields: 2 } };
    await expect(write([Object], mediaType, rows, options)).rejects.toThrow(/more than 2 columns/);
  }
  expect(await write([Object], CSV, rows, { limits: { fields: 3 } })).toMatch(/^a,b,c/);
});

describe('whatever reading builds is counted', () => {
  const limited = (limits: object) => ({ converters: [new XlsxConverter()], limits });
  const codeOf = async (reading: Promise<unknown>) => (await refusal(reading)).code;
  const headings = Array.from({ length: 500 }, (_, n) => `c${n}`);

  test("the cells that a workbook leaves out of an Object's rows", async () => {
    const bytes = await workbookOf({ sheets: { Data: [headings, ...Array(200).fill([1])] } });
    expect(await codeOf(read([Object], XLSX, bytes, limited({ items: 5000 })))).toBe(
      'too-many-items',
    );
    expect(await codeOf(read([Object], XLSX, bytes, limited({ body: 20_000 })))).toBe(
      'body-too-large',
    );
    expect(await read([Object], XLSX, bytes, limited({}))).toHaveLength(200);
  });

  test.each([
    [CSV, (days: string) => `id,value\n1,${days}`],
    [XML, (days: string) => `<r><id>1</id><value>${days}</value></r>`],
    ['application/x-www-form-urlencoded', (days: string) => `id=1&value=${days}`],
  ])('what a separator splits in %s', async (mediaType, bodyOf) => {
    const Row = rowWith([Date], { text: { separator: '|' } });
    const readDays = (count: number) =>
      read(Row, mediaType, bodyOf('2024-01-31|'.repeat(count)), limited({ items: 100 }));
    expect((await readDays(100)).value).toHaveLength(100);
    expect(await codeOf(readDays(101))).toBe('too-many-items');
  });

  test('the objects that dotted headings make', async () => {
    const file = `${headings.map((name) => `${name}.a`)}\n${headings}`;
    expect(await codeOf(read(mapOf(mapOf(String)), CSV, file, limited({ items: 499 })))).toBe(
      'too-many-items',
    );
  });

  test("the fields that weren't sent, but only in a read", async () => {
    const Wide = z.object(
      Object.fromEntries(headings.map((name) => [name, z.string().optional()])),
    );
    class Sparse {}
    for (const name of headings) (Field(String, { optional: true }) as any)(Sparse.prototype, name);
    for (const type of [Sparse, Wide])
      expect(await codeOf(read([type], JSON_TYPE, objects(40_000)))).toBe('too-many-items');
    expect(bodyTypeOf([Sparse], 'request').fromPlain(Array(40_000).fill({}))).toHaveLength(40_000);
  });

  test('the room that a number takes as a key', async () => {
    expect(
      await codeOf(
        read([mapOf(Number)], JSON_TYPE, JSON.stringify(Array(14_000).fill({ 1000: 1 }))),
      ),
    ).toBe('too-many-items');
    expect(
      await read([mapOf(Number)], JSON_TYPE, JSON.stringify(Array(14_000).fill({ 2024: 1 }))),
    ).toHaveLength(14_000);
  });

  test("the JSON in a workbook's cells", async () => {
    const bytes = await workbookOf({
      sheets: {
        Data: [
          ['id', 'value'],
          ['1', JSON.stringify(headings)],
        ],
      },
    });
    expect(await codeOf(read([rowWith([String])], XLSX, bytes, limited({ items: 100 })))).toBe(
      'too-many-items',
    );
  });

  test('but a lower limit still counts rows, however wide', async () => {
    const file = `id,value\n${'1,2024-01-31\n'.repeat(100)}`;
    expect(await read([rowWith(Date)], CSV, file, limited({ items: 100 }))).toHaveLength(100);
  });
});

test('only a format with quotes advises a look for an open one', async () => {
  const messageOf = async (mediaType: string, body: string) =>
    (await refusal(read(streamOf(Book), mediaType, body, { limits: { record: 20 } }))).message;
  expect(await messageOf(CSV, `isbn,title\n1,"${'a'.repeat(30)}`)).toMatch(/20 bytes.*quote/);
  expect(await messageOf(XML, `<l><b isbn="1" title="${'a'.repeat(30)}"/></l>`)).toMatch(
    /20 bytes\. Shorten it\.$/,
  );
});

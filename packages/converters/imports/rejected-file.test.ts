import {
  CsvConverter,
  decimal,
  customType,
  Field,
  ImportReport,
  mapOf,
  Model,
  objectOf,
  oneOf,
} from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { z } from 'zod';
import { read, write } from '#test/codec';
import { load, rejectAll, type LoadOptions } from '#test/imports';
import { workbookOf, XLSX } from '#test/workbooks';

const CSV = 'text/csv';

class Item {
  @Field(String, { minLength: 1 }) sku!: string;
  @Field(Number, { min: 0 }) price!: number;
}

/** Has every row come back in each format, and expects each file to read as the original did. */
async function expectSameAgain(type: any, mediaType: string, file: any, options: LoadOptions = {}) {
  const first = await load(type, mediaType, file, { ...options, each: rejectAll });
  expect(first.values.length).toBeGreaterThan(0);
  expect(first.report.rejected).toBe(first.values.length);

  for (const target of [CSV, XLSX]) {
    const again = await load(type, target, first.fileAs(target), options);
    expect([target, again.report.rows, again.values]).toEqual([target, [], first.values]);
  }
}

test("CSV has the sender's header, separator and cells, and then the problem", async () => {
  const { csv } = await load(Item, CSV, 'List\nPrice;SKU;Note\n1;a;\n-2;007;=1+1\n');
  expect(await csv()).toBe(
    "\uFEFFPrice;SKU;Note;Problem\r\n-2;007;'=1+1;Price: Expected 0 or more, but found -2.\r\n",
  );
});

test('with no rejected row, it is the header alone', async () => {
  const { csv } = await load(Item, CSV, 'sku,price\na,1\n');
  expect(await csv()).toBe('\uFEFFsku,price,Problem\r\n');
});

test('sent again, it has one column of problems, and no warning of it', async () => {
  const first = await load(Item, CSV, 'sku,price\na,x\nb,1,5\nc\n');
  const second = await load(Item, CSV, await first.csv());
  expect(second.report).toMatchObject({ accepted: 0, warnings: [], headings: ['sku', 'price'] });
  expect(second.report.rows.map(({ cells }) => cells)).toEqual([
    ['a', 'x'],
    ['b', '1', '5'],
    ['c', ''],
  ]);
});

test('a row with too many cells is mended by its quotes, and is one cell in a workbook', async () => {
  const { csv, fileAs } = await load(Item, CSV, 'price,sku\n1,a,b\n');
  const mended = (await csv()).replace('a,b', '"a,b"');
  expect((await load(Item, CSV, mended)).values).toEqual([{ sku: 'a,b', price: 1 }]);
  const [row] = await read(Object, XLSX, await fileAs(XLSX), { converters: [new XlsxConverter()] });
  expect(row.sku).toBe('a,b');
});

test('a value under Problem is warned of, and a row with nothing else is rejected', async () => {
  const Row = z.object({ sku: z.string().optional(), price: z.number().optional() });
  const { report } = await load(Row, CSV, 'sku,price,Problem\na,4,50\n,,It is a total.\n');
  expect(report).toMatchObject({ accepted: 1, rejected: 1, warnings: [{ line: 2 }] });
});

describe.each([CSV, XLSX])('sent back as %s with no mending', (target) => {
  class Part {
    @Field(String) sku!: string;
    @Field(decimal({ scale: 2 }), { optional: true, text: { unit: '€' } }) price?: string;
    @Field(Number, { optional: true, min: 5 }) weight?: number;
    @Field(String, { optional: true }) note?: string;
  }
  const sheet = (...rows: any[]) =>
    workbookOf({ sheets: { A: [['sku', 'price', 'weight'], ...rows] } });
  const german = { settings: { locale: 'de-DE' } };
  const germanCsv = { converters: [new CsvConverter({ locale: 'de-DE' })] };

  test.each([
    ['a short row', CSV, 'sku,weight,note\na,7\n', {}],
    ['a long row', CSV, 'sku,weight,note\n-a,7,250,x\n', {}],
    ['a total', CSV, 'sku,weight\na,6\nTotal,6\n', {}],
    ['an ambiguous number', CSV, 'sku\tweight\na\t6,5\nb\t7.024\n', {}],
    ['a sum', XLSX, sheet(['a', 1.5], ['Alle', '<c><f>SUM(B2:B2)</f><v>1.5</v></c>']), german],
    ['an error', XLSX, sheet(['<c t="e"><v>#REF!</v></c>', 1]), {}],
    ['a number that has lost digits', XLSX, sheet([1234567890123456800, 1]), {}],
    ['too many decimals', XLSX, sheet(['a', 12.345]), german],
    ['a small number', XLSX, sheet(['a', 1, 1.125]), germanCsv],
    ['a small number in JSON', 'application/json', '[{"sku":"a","weight":1.125}]', german],
    ['text in place of an item', 'application/json', '["abc"]', {}],
    ['an object in place of text', 'application/json', '[{"sku":{"a":1}}]', {}],
    ['a broken line', 'application/x-ndjson', '{"sku":', {}],
    ['a repeated element', 'application/xml', '<l><i><sku>a</sku><sku>b</sku></i></l>', {}],
  ])('%s is rejected again and again', async (_, mediaType, file, options) => {
    const first = await load(Part, mediaType, file, options);
    const second = await load(Part, target, first.fileAs(target), options);
    const third = await load(Part, target, second.fileAs(target), options);
    expect(first.report.rejected).toBe(1);
    expect([second.report, third.report]).toMatchObject(
      Array(2).fill({ accepted: 0, rejected: 1 }),
    );
  });

  test('a row whose invalid cell was hidden is rejected again', async () => {
    const User = z.object({
      name: z.string(),
      password: z.string().min(8).optional().meta({ writeOnly: true }),
    });
    const { fileAs } = await load(User, CSV, 'name,password\nann,short\n');
    expect((await load(User, target, fileAs(target))).report.accepted).toBe(0);
  });

  test('a locale settles no short row', async () => {
    const { fileAs } = await load(Part, CSV, 'sku;weight;note\na;7\n');
    expect((await load(Part, target, fileAs(target), german)).report.accepted).toBe(0);
  });

  test('an ambiguous number is read once a locale settles it', async () => {
    const { fileAs } = await load(Part, CSV, 'sku;weight\na;7.024\n');
    expect((await load(Part, target, fileAs(target), german)).values).toEqual([
      { sku: 'a', weight: 7024 },
    ]);
  });

  test("a value that no cell can hold is marked, and isn't a 500", async () => {
    class Tagged {
      @Field([String], { text: { separator: ',' } }) tags!: string[];
    }
    const { fileAs, csv } = await load(Tagged, 'application/json', '[{"tags":["a,b"]}]', {
      each: rejectAll,
    });
    expect(await csv()).toContain('#VALUE!,No. tags: No cell can hold');
    expect((await load(Tagged, target, fileAs(target))).values).toEqual([]);
  });
});

test('a short row that is right as it is padded passes once its problem is emptied', async () => {
  const Row = z.object({ sku: z.string(), note: z.string().optional() });
  const file = await (await load(Row, CSV, 'sku,note\na\n')).csv();
  expect((await load(Row, CSV, file.replace(/"The row.*/, ''))).values).toEqual([{ sku: 'a' }]);
});

test('a long row is mended by emptying its extra cell', async () => {
  const file = await (await load(Item, CSV, 'sku,price\na,1,5\n')).csv();
  expect((await load(Item, CSV, file.replace('1,5,', '1.5,,'))).values).toEqual([
    { sku: 'a', price: 1.5 },
  ]);
});

test("a workbook's cell is mended by retyping it as a date or a number", async () => {
  const Row = z.object({ n: z.number(), due: z.date() });
  const { fileAs } = await load(Row, CSV, 'n;due\n7.024;2024-01-31\n1\n');
  const [first, second] = await read(Object, XLSX, await fileAs(XLSX), {
    converters: [new XlsxConverter()],
  });
  const day = '<c s="1"><v>45322</v></c>';
  const problems = [first, second].map(({ Problem }) => Problem.slice(-20));
  const rows = [
    ['n', 'due', 'Problem'],
    [7.024, day, problems[0]],
    ['1', day, problems[1]],
  ];
  const { report } = await load(
    Row,
    XLSX,
    workbookOf({ sheets: { A: rows }, formats: ['d.m.yyyy'] }),
  );
  expect(report).toMatchObject({ accepted: 2, rejected: 0 });
});

test("a ragged row's number keeps its value in another locale", async () => {
  const converters = [new CsvConverter({ locale: 'de-DE' })];
  const { fileAs } = await load(Item, CSV, 'price;sku\n1.125\n', { converters });
  const [row] = await read(Object, XLSX, await fileAs(XLSX), { converters: [new XlsxConverter()] });
  expect(row.price).toBe(1125);
});

test('a value counts towards the limit as it would be written', async () => {
  const Row = objectOf({ sku: String, sums: [decimal()] });
  const json = `[{"sums":[${Array(200).fill('1e999')}]}]`;
  await expect(
    load(Row, 'application/json', json, { limits: { body: 100_000 } }),
  ).rejects.toMatchObject({ code: 'too-many-rejected' });
});

test('short rows count towards the limit as they are padded', async () => {
  const file = `sku,price${',x'.repeat(900)}\n${'a\n'.repeat(2000)}`;
  await expect(load(Item, CSV, file)).rejects.toMatchObject({ code: 'too-many-rejected' });
});

test("a report's numbers are spelled in the locale, so that a stored one keeps them", async () => {
  const options = { settings: { locale: 'de-DE' } };
  const book = workbookOf({
    sheets: {
      A: [
        ['sku', 'price'],
        ['', 1.125],
      ],
    },
  });
  expect((await load(Item, XLSX, book, options)).report.rows[0].cells).toEqual(['', '1,125']);

  const json = '[{"sku":"","price":1.125}]';
  expect((await load(Item, 'application/json', json, options)).report.rows[0].cells).toEqual([
    '',
    '1,125',
  ]);
});

describe('it reads as the original did', () => {
  @Model({ strict: true })
  class Lot {
    @Field(String) code!: string;
    @Field(Number) weight!: number;
    @Field(decimal(), { optional: true }) price?: string;
    @Field(Date, { optional: true }) at?: Date;
    @Field(Boolean, { optional: true }) open?: boolean;
    @Field([String], { optional: true, text: { separator: '|' } }) tags?: string[];
    @Field([BigInt], { optional: true }) ids?: bigint[];
  }

  test('where the converters have different locales', async () => {
    const converters = [new CsvConverter({ locale: 'de-DE', timeZone: 'Europe/Berlin' })];
    const file = 'code;weight;at;open;tags\n007;1.250;01.02.2024 10:00;WAHR;a|b\n';
    await expectSameAgain(Lot, CSV, file, { converters });

    const book = workbookOf({
      sheets: {
        A: [
          ['code', 'weight'],
          ['a', 1.125],
          ['b', '2.125'],
        ],
      },
    });
    await expectSameAgain(Lot, XLSX, book, { converters });
  });

  test("under the request's own settings", async () => {
    const settings = { locale: 'de-DE', columns: { code: 'Nr' } };
    await expectSameAgain(Lot, CSV, 'Nr;weight\na;1.250,5\n', { settings });
    await expectSameAgain(Lot, 'application/json', '[{"code":"a","weight":1.125}]', { settings });
  });

  test('where only an accepted row showed the decimal mark', async () => {
    const each = (row: any) => row.value.code === 'b' && rejectAll(row);
    const { csv } = await load(Lot, CSV, 'code;weight;price\na;0,5;\nb;1,250;2,500\n', { each });
    const { values } = await load(Lot, CSV, await csv());
    expect(values).toEqual([{ code: 'b', weight: 1.25, price: '2.500' }]);
  });

  test('from JSON and XML, with every digit', async () => {
    const json =
      '[{"code":"=a","weight":-1e-7,"price":12345678901234567.10,"at":"2024-01-31T10:00:00Z",' +
      '"open":false,"tags":["a","b"],"ids":[12345678901234567890]}]';
    await expectSameAgain(Lot, 'application/json', json);
    await expectSameAgain(Lot, 'application/xml', '<l><i code=" a " weight="1.125"/></l>');
  });

  test("with a workbook's formats", async () => {
    const cells = [
      '<c s="1"><v>7</v></c>',
      0.1,
      '<c s="2"><v>45322.5</v></c>',
      '<c t="b"><v>1</v></c>',
    ];
    const file = workbookOf({
      sheets: { A: [['code', 'weight', 'at', 'open'], cells] },
      formats: ['000', 'd.m.yyyy'],
    });
    await expectSameAgain(Lot, XLSX, file);
  });

  test('with nulls, a rare separator, and a skipRow that goes by lines', async () => {
    const options = { nulls: ['NA'], skipRow: (_: unknown, line: number) => line <= 3 };
    const converters = [new CsvConverter(options), new XlsxConverter(options)];
    const file = 'sep=^\nx\ny\ncode^weight^price\n"NA"^1^NA\n';
    await expectSameAgain(Lot, CSV, file, { converters });
  });

  test('with no header', async () => {
    const converters = [new CsvConverter({ header: false }), new XlsxConverter({ header: false })];
    await expectSameAgain(Item, CSV, 'a,1\n', { converters });
  });

  test('with quote: false', async () => {
    const converters = [new CsvConverter({ quote: false })];
    const { csv } = await load(Item, CSV, 'sku,price\n"a,x\n', { converters });
    const { values } = await load(Item, CSV, (await csv()).replace(',x', ',1'), { converters });
    expect(values).toEqual([{ sku: '"a', price: 1 }]);

    const fromJson = await load(Item, 'application/json', '[{"sku":"a,b","price":1}]', {
      converters,
      each: rejectAll,
    });
    expect(
      (await load(Item, CSV, await fromJson.csv(), { converters })).report.rows[0].cells,
    ).toEqual(['#VALUE!', '1']);
  });

  test('where a field is called problem', async () => {
    class Ticket {
      @Field(String) id!: string;
      @Field(String) problem!: string;
    }
    await expectSameAgain(Ticket, CSV, 'id,Problem\n1,Too slow\n');
  });

  test('for a map, a member of a oneOf and a custom type that rounds', async () => {
    const converters = [new CsvConverter({ locale: 'de-DE' })];
    await expectSameAgain(mapOf(Number), 'application/json', '[{"a":2.125}]', { converters });
    await expectSameAgain(mapOf(Number), CSV, 'a;b\n1.125;2\n', { converters });

    const Either = oneOf('kind', {
      sum: objectOf({ v: Number }),
      version: objectOf({ v: String }),
    });
    await expectSameAgain(Either, CSV, 'kind;v\nsum;1.125\nversion;1.125\n', { converters });

    const Rounding = customType(Number, { read: (n) => n, write: Math.round });
    await expectSameAgain(objectOf({ a: String, n: Rounding }), CSV, 'a,n\nx,1.5\n');
  });

  test('in the hour that a zone repeats', () =>
    expectSameAgain(Lot, CSV, 'code,weight,at\n+49,1,2024-10-27T01:30:00Z\n', {
      settings: { timeZone: 'Europe/Berlin' },
    }));

  test('as an Object', async () => {
    await expectSameAgain(Object, CSV, 'a,b\nx,y\n');
    await expectSameAgain(Object, 'application/json', '[{"a":"x","Problem":"y"}]');
  });
});

test("a workbook's cell that can't be read stays one", async () => {
  const rows = [
    ['sku', 'price'],
    ['<c t="e"><v>#REF!</v></c>', 1],
    ['<c><f>A1</f></c>', 1],
  ];
  const { fileAs } = await load(Item, XLSX, workbookOf({ sheets: { A: rows } }));
  expect((await load(Item, XLSX, fileAs(XLSX))).report).toMatchObject({ accepted: 0, rejected: 2 });
});

test('text that is too long for a cell is not cut to fit', async () => {
  const { fileAs } = await load(Item, CSV, `sku,price\n${'a'.repeat(40_000)},1\n`, {
    each: rejectAll,
  });
  expect((await load(Item, XLSX, fileAs(XLSX))).report.accepted).toBe(0);
});

test.each(['application/json', 'application/xml'])(
  'a report that was stored as %s is still a file',
  async (mediaType) => {
    const { report, csv } = await load(Item, CSV, 'sku,price\n,x\n');
    const options = { direction: 'response' } as const;
    const stored = await write(ImportReport, mediaType, report, options);
    const revived = await read(ImportReport, mediaType, stored, options);
    expect(await write(ImportReport, CSV, revived, options)).toBe(await csv());
  },
);

import { CsvConverter, decimal, Field, ImportReport, Model } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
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
  expect((await load(Item, XLSX, fileAs(XLSX))).values).toEqual([{ sku: 'a,b', price: 1 }]);
});

test('a row that is cleared but for its problem is blank', async () => {
  const { report } = await load(Item, CSV, 'sku,price,Problem\n,,It is a total.\n');
  expect(report).toMatchObject({ accepted: 0, rejected: 0 });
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
  });

  test('where a field is called problem', async () => {
    class Ticket {
      @Field(String) id!: string;
      @Field(String) problem!: string;
    }
    await expectSameAgain(Ticket, CSV, 'id,Problem\n1,Too slow\n');
  });

  test('as an Object', () => expectSameAgain(Object, CSV, 'a,b\nx,y\n'));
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

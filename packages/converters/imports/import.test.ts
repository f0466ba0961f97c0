import {
  CsvConverter,
  decimal,
  Field,
  importOf,
  Model,
  oneOf,
  type MessageConverter,
} from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import * as v from 'valibot';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { z } from 'zod';
import { chunked, gather, latin1, read, refusal } from '#test/codec';
import { load, openImport, rejectAll } from '#test/imports';
import { workbookOf, XLSX } from '#test/workbooks';

const CSV = 'text/csv';
const JSON_TYPE = 'application/json';
const NDJSON = 'application/x-ndjson';
const XML = 'application/xml';

class Item {
  @Field(String, { minLength: 1 }) sku!: string;
  @Field(Number, { min: 0 }) price!: number;
}

const faultsOf = ({ rows }: any) =>
  rows.map(({ line, errors }: any) => [line, ...errors.map((error: any) => error.path)]);

describe.each([
  ['a class', Item],
  ['zod', z.object({ sku: z.string().min(1), price: z.number().min(0) })],
  [
    'valibot',
    toStandardJsonSchema(
      v.object({
        sku: v.pipe(v.string(), v.minLength(1)),
        price: v.pipe(v.number(), v.minValue(0)),
      }),
    ),
  ],
])('with %s', (_, type) => {
  test.each([
    [CSV, 'sku,price\na,1\n,-2\nc,3\n'],
    [JSON_TYPE, '[\n{"sku":"a","price":1},\n{"sku":"","price":-2},\n{"sku":"c","price":3}]'],
    [NDJSON, '\n{"sku":"a","price":1}\n{"sku":"","price":-2}\n{"sku":"c","price":3}'],
    [
      XML,
      '<l>\n<i sku="a" price="1"/>\n<i><sku/><price>-2</price></i>\n<i sku="c" price="3"/></l>',
    ],
    [
      XLSX,
      workbookOf({
        sheets: {
          A: [
            ['sku', 'price'],
            ['a', 1],
            [undefined, -2],
            ['c', 3],
          ],
        },
      }),
    ],
  ])('%s goes on after a bad row, and reports all its faults', async (mediaType, file) => {
    const { values, lines, report } = await load(type, mediaType, file);
    expect(values).toEqual([
      { sku: 'a', price: 1 },
      { sku: 'c', price: 3 },
    ]);
    expect(lines).toEqual([2, 4]);
    expect(report).toMatchObject({ accepted: 2, rejected: 1, headings: ['sku', 'price'] });
    expect(report.rows).toMatchObject([
      { line: 3, cells: ['', '-2'], errors: [{ column: 'sku' }, { column: 'price' }] },
    ]);
  });
});

describe('a row that is wrong as a whole', () => {
  test('is reported if it is ragged, a header or a total', async () => {
    const file = 'sku,price\na,1\nb\nc,2,x\nSKU,Price\nd,4\nTotal,7\n';
    const { lines, report } = await load(Item, CSV, file);
    expect(lines).toEqual([2, 6]);
    expect(faultsOf(report)).toEqual([3, 4, 5, 7].map((line) => [line, '']));
    expect(report.rows[1].cells).toEqual(['c', '2', 'x']);
    expect(report.rows[3].errors[0].message).toMatch(/^This row is a total/);
  });

  test('is a total despite a bad amount above it, but only in an import', async () => {
    const file = 'sku,price\na,unknown\nb,5\nTotal,5\n';
    expect((await load(Item, CSV, file)).lines).toEqual([3]);

    const Row = z.object({ sku: z.string(), price: z.number().optional() });
    const converters = [new CsvConverter({ nulls: ['unknown'] })];
    expect(await read([Row], CSV, file, { converters })).toHaveLength(3);
  });

  test("is left out under totals: 'skip'", async () => {
    const converters = [new CsvConverter({ totals: 'skip' })];
    const { report } = await load(Item, CSV, 'sku,price\na,1\nb,2\nTotal,3\n', { converters });
    expect(report).toMatchObject({ accepted: 2, rejected: 0 });
  });

  test('keeps the rows under a header in another order from being misread', async () => {
    class Pair {
      @Field(String) sku!: string;
      @Field(String) name!: string;
    }
    const file = 'sku,name\na,Ash\nname,sku\nBirch,b\nsku,name\nc,Cedar\n';
    const { values, report } = await load(Pair, CSV, file);
    expect(values.map(({ sku }) => sku)).toEqual(['a', 'c']);
    expect(report.rows.map(({ line }) => line)).toEqual([3, 4, 5]);
    expect(report.rows[1].errors[0].message).toMatch(/header of line 3 has other columns/);
  });

  test('is a broken line of NDJSON, or an item that is no object', async () => {
    const { report } = await load(Item, NDJSON, '{"sku":\n7\nnull\n{"sku":"a","price":1}');
    expect(report.accepted).toBe(1);
    expect(report.rows.map(({ cells }) => cells)).toEqual([['{"sku":'], ['7'], ['']]);
  });

  test("has its own message in XML, also past a problem's hundred faults", async () => {
    const items = Array.from({ length: 150 }, (_, n) => `<i>text ${n}</i>`);
    const { report } = await load(Item, XML, `<l>${items.join('\n')}</l>`);
    expect(report.rows[149].errors[0].message).toContain('"text 149"');
  });
});

describe('what is wrong with the whole file throws in the loop', () => {
  async function* cutOff() {
    yield 'sku,price\na,1\n';
    throw new Error('cut off');
  }

  test.each([
    [CSV, 'sku,price\na,1\n"b,2\n', 'malformed-body'],
    [CSV, latin1('sku,price\nä,1\n'), 'invalid-text'],
    [CSV, 'sku,cost\na,1\n', 'missing-columns'],
    [CSV, '', 'empty-file'],
    [JSON_TYPE, '[{"sku":"a","price":1},{"sku":}]', 'malformed-body'],
    [JSON_TYPE, '[{"sku":"a","price":1}', 'malformed-body'],
    [XML, '<l><i sku="a" price="1"/>', 'malformed-body'],
    [XLSX, 'sku,price', 'not-a-workbook'],
  ])('%s %j', async (mediaType, file, code) => {
    const rows = await openImport(Item, mediaType, file);
    const error = await refusal(gather(rows));
    expect(error.code).toBe(code);
    expect(error.message).not.toMatch(/option/);
    expect(() => rows.report()).toThrow(error);
  });

  test('a source that fails', async () => {
    await expect(load(Item, CSV, cutOff())).rejects.toThrow('cut off');
  });
});

describe('the handler', () => {
  const file = 'SKU,Price\na,1\nb,x\nc,3\nd,4\n';

  test('may reject a row late and more than once, and the report keeps the order', async () => {
    const rows = await openImport(Item, CSV, file);
    const [{ reject }] = await gather(rows);
    reject({ path: 'sku', message: 'Taken.' });
    reject({ message: 'Closed.', code: 'closed' });

    const report = rows.report();
    expect(report).toMatchObject({ accepted: 2, rejected: 2 });
    expect(report.rows[0]).toStrictEqual({
      line: 2,
      cells: ['a', '1'],
      errors: [
        { path: 'sku', column: 'SKU', code: 'rejected', message: 'Taken.' },
        { path: '', code: 'closed', message: 'Closed.' },
      ],
    });
    expect(() => reject({ message: 'Late.' })).toThrow(/after report/);
  });

  test('gets batches', async () => {
    const rows = await openImport(Item, CSV, file);
    const batches = await gather(rows.batches(2));
    expect(batches.map((batch) => batch.map(({ line }: any) => line))).toEqual([[2, 4], [5]]);
    expect(rows.report().accepted).toBe(3);
    expect(() => rows.batches(0)).toThrow(RangeError);
  });

  test('gets no report of a file that it has not read to the end', async () => {
    const rows = await openImport(Item, CSV, file);
    expect(() => rows.report()).toThrow(/read to its end/);
    for await (const _ of rows.batches(1)) break;
    expect(() => rows.report()).toThrow(/read to its end/);
    await expect(gather(rows)).rejects.toThrow(/already been read/);
    expect(() => rows.with({ locale: 'de' })).toThrow(/before the loop/);
  });
});

describe('too many rejected rows', () => {
  test('refuse the file with its first faults, and end the reading', async () => {
    let chunksRead = 0;
    async function* endless() {
      yield 'sku,price\n';
      for (; ; chunksRead++) yield 'a,x\n'.repeat(100);
    }
    const error = await refusal(load(Item, CSV, endless(), { maxRejected: 250 }));
    expect(error).toMatchObject({ status: 400, code: 'too-many-rejected', params: { limit: 250 } });
    expect(error.errors[0].message).toMatch(/^Column "price": Expected a number/);
    expect([error.errors.length, error.errors[0].line, chunksRead]).toEqual([100, 2, 2]);
  });

  test("count the handler's too, also after the loop", async () => {
    const file = 'sku,price\na,1\nb,2\n';
    expect((await load(Item, CSV, file, { maxRejected: 2, each: rejectAll })).report.rejected).toBe(
      2,
    );
    await refusal(load(Item, CSV, file, { maxRejected: 1, each: rejectAll }));

    const rows = await openImport(Item, CSV, file, { maxRejected: 1 });
    (await gather(rows)).forEach(rejectAll);
    expect((await refusal(() => rows.report())).code).toBe('too-many-rejected');
  });

  test('are also those that would make the report larger than the body limit', async () => {
    const file = `sku,price\n${`${'a'.repeat(500)},x\n`.repeat(10)}`;
    const error = await refusal(load(Item, CSV, file, { limits: { body: 3000 } }));
    expect(error).toMatchObject({ code: 'too-many-rejected', params: { limit: 3000 } });
  });

  test.each([-1, 1.5, NaN])("can't be %d", (maxRejected) => {
    expect(() => importOf(Item, { maxRejected })).toThrow(/maxRejected/);
  });
});

describe('a message', () => {
  class Mixed {
    @Field(Number, { optional: true }) n?: number;
    @Field(BigInt, { optional: true }) big?: bigint;
    @Field(Date, { optional: true }) day?: Date;
    @Field(Boolean, { optional: true }) on?: boolean;
    @Field([String], { optional: true }) tags?: string[];
  }

  test.each([
    '1,250;;;;',
    '$5;;;;',
    'N/A;;;;',
    ';1.000;;;',
    ';;1/2/2024;;',
    ';;;jein;',
    ';;;;a',
    '1;',
  ])('for %j names no option, which its hint does', async (row) => {
    const { report } = await load(Mixed, CSV, `n;big;day;on;tags\n${row}\n`);
    const [{ message, hint }] = report.rows[0].errors;
    expect(message).not.toMatch(/option|locale|skipRow/);
    expect(hint).toMatch(/option|locale/);
  });

  test('keeps the remedy that is for the sender', async () => {
    class Priced {
      @Field(decimal({ scale: 2 })) price!: string;
    }
    const [error] = (await load(Priced, CSV, 'price\n1.2345\n')).report.rows[0].errors;
    expect([error.message.endsWith('Round it first.'), error.hint]).toEqual([true, undefined]);
  });
});

describe('settings', () => {
  test('map headings, and name the locale', async () => {
    const settings = { columns: { sku: 'Artikel', price: 'Preis' }, locale: 'de-DE' };
    const { values, report } = await load(Item, CSV, 'Preis;Artikel\n1.250;a\n;b\n', { settings });
    expect(values).toEqual([{ sku: 'a', price: 1250 }]);
    expect(report.rows[0].errors[0].column).toBe('Preis');
  });

  test("can give a field another field's heading", async () => {
    const settings = { columns: { sku: 'price', price: 'cost' } };
    const { values, report } = await load(Item, CSV, 'sku,price,cost\nx,a,1\n', { settings });
    expect(values).toEqual([{ sku: 'a', price: 1 }]);
    expect(report.warnings).toEqual([{ message: 'The column "sku" was not read.', line: 1 }]);
  });

  test('need the heading of an optional field that they map', async () => {
    const Row = z.object({ sku: z.string(), note: z.string().optional() });
    const settings = { columns: { note: 'Notiz' } };
    const error = await refusal(load(Row, CSV, 'sku,note\n1,x\n', { settings }));
    expect(error.extensions).toMatchObject({ headings: ['sku', 'note'], missing: ['note'] });
  });

  test('choose the sheet and the zone', async () => {
    const Row = z.object({ at: z.date() });
    const file = workbookOf({ sheets: { A: [['at'], ['x']], B: [['at'], ['2024-07-01T12:00']] } });
    const settings = { sheet: 'B', timeZone: 'europe/berlin' };
    const converters = [new XlsxConverter({ allSheets: true })];
    const { values, report } = await load(Row, XLSX, file, { settings, converters });
    expect([values, report.warnings]).toEqual([[{ at: new Date('2024-07-01T10:00Z') }], []]);
  });

  test("don't outlast their request", async () => {
    const converters = [new CsvConverter()];
    const settings = { locale: 'de-DE', columns: { sku: 'Nr' } };
    await load(Item, CSV, 'Nr;price\na;1\n', { converters, settings });
    expect((await load(Item, CSV, 'sku,price\na,1.250\n', { converters })).values[0].price).toBe(
      1.25,
    );
  });

  test.each([
    [{ locale: 'not a tag' }, 'locale'],
    [{ locale: 'zz' }, 'locale'],
    [{ locale: ['de'] }, 'locale'],
    [{ timeZone: 'Mars/Olympus' }, 'timeZone'],
    [{ sheet: '' }, 'sheet'],
    [{ columns: 'sku' }, 'columns'],
    [{ columns: { colour: 'Farbe' } }, 'columns'],
    [{ columns: JSON.parse('{"__proto__":"a"}') }, 'columns'],
    [{ columns: { sku: 7 } }, 'columns.sku'],
    [{ columns: { sku: 'A', price: 'a' } }, 'columns.price'],
  ])('%j are a 400', async (settings, path) => {
    const error = await refusal(openImport(Item, CSV, '', { settings }));
    expect([error.status, error.errors[0].path]).toEqual([400, path]);
  });
});

test.each([
  [CSV, 'Preisliste\nArtikel;Preis\na;1,5\nb;2,5\n'],
  [XLSX, workbookOf({ sheets: { A: [['Preisliste'], ['Artikel', 'Preis'], ['a', 1]] } })],
])('a problem of missing columns in %s has the headings to ask from', async (mediaType, file) => {
  const { extensions } = await refusal(load(Item, mediaType, file));
  expect(extensions).toEqual({
    headings: ['Artikel', 'Preis'],
    missing: ['sku', 'price'],
    hint: expect.stringContaining('table.label'),
  });
});

test('the rows of several sheets stand under one header', async () => {
  const file = workbookOf({
    sheets: {
      A: [
        ['sku', 'price'],
        ['a', 'x'],
      ],
      B: [
        ['Note', 'Price', 'SKU'],
        ['hi', 'y', 'b'],
      ],
    },
  });
  const converters = [new XlsxConverter({ allSheets: true })];
  const { report } = await load(Item, XLSX, file, { converters });
  expect(report.headings).toEqual(['sku', 'price', 'Note']);
  expect(report.rows).toMatchObject([
    { sheet: 'A', line: 2, cells: ['a', 'x'] },
    { sheet: 'B', line: 2, cells: ['b', 'y', 'hi'], errors: [{ column: 'price' }] },
  ]);
});

test('a fault names the column of a nested field, a member and a rule across fields', async () => {
  class Author {
    @Field(String, { minLength: 1, table: { label: 'Surname' } }) name!: string;
  }
  @Model({ validate: (book: Book) => (book.pages === 13 ? 'Unlucky.' : undefined) })
  class Book {
    @Field(Author) author!: Author;
    @Field(Number) pages!: number;
  }
  const file = 'kind,Surname,pages\nbook,,1\nfilm,a,1\nbook,a,13\n';
  const { report } = await load(oneOf('kind', { book: Book }), CSV, file);
  expect(report.rows.map(({ errors }) => errors[0].column)).toEqual(['Surname', 'kind', undefined]);
});

test('a list of single values has its faults in its one column', async () => {
  const { values, report } = await load(Number, CSV, 'value\n1\nx\n');
  expect([values, report.rows[0].errors[0].column]).toEqual([[1], 'value']);
});

describe("an app's own converter", () => {
  const parse = (line: string) => ({ sku: line[0], price: Number(line.slice(1)) });
  const base = { mediaTypes: ['text/x-own'], supports: () => true };
  const whole: MessageConverter = {
    ...base,
    read: async (input) => (await input.text()).split(' ').map(parse),
  };
  const streaming: MessageConverter = {
    ...base,
    async *readItems(input) {
      yield* (await input.text()).split(' ').map(parse);
    },
  };

  test.each([whole, streaming])('%# gives rows, until its first fault', async (converter) => {
    const options = { converters: [converter], each: rejectAll };
    const { report } = await load(Item, 'text/x-own', 'a1 b2', options);
    expect(report.rows[1]).toMatchObject({ line: 2, cells: ['b', '2'] });
    expect((await refusal(load(Item, 'text/x-own', 'a1 b-2', options))).code).toBe('invalid-body');
  });

  test('is not passed over where it overrides a built-in one', async () => {
    class Shouting extends CsvConverter {
      override async *readItems(...args: Parameters<CsvConverter['readItems']>) {
        for await (const item of super.readItems(...args) as any) {
          yield { ...item, sku: item.sku.toUpperCase() };
        }
      }
    }
    const file = chunked(['sku,price\n', 'a,1\n']);
    const { values } = await load(Item, CSV, file, { converters: [new Shouting()] });
    expect(values).toEqual([{ sku: 'A', price: 1 }]);
  });
});

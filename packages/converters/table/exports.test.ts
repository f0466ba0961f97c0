import fc from 'fast-check';
import { z } from 'zod';
import {
  bodyTypeOf,
  CsvConverter,
  customType,
  Field,
  GetMapping,
  oneOf,
  RequestParam,
  RestController,
  streamOf,
  type CsvOptions,
} from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { chunked, read, refusal, write, writeBytes } from '#test/codec';
import { awkwardText, RUNS } from '#test/generated';
import { serve } from '#test/http';
import { Book, rowWith, TIDES } from '#test/models';
import { XLSX } from '#test/workbooks';

jest.setTimeout(Math.max(30_000, RUNS.numRuns * 100));

const [CSV, TSV, XML] = ['text/csv', 'text/tab-separated-values', 'application/xml'];
const using = (options: CsvOptions = {}) => ({ converters: [new CsvConverter(options)] });
const cell = async (type: any, field: object, text: string, options?: CsvOptions) =>
  (await read([rowWith(type, field)], CSV, `id;value\n1;${text}`, using(options)))[0].value;
const Exact = customType(String, { read: (digits) => ({ digits }), write: ({ digits }) => digits });
const BERLIN = { timeZone: 'Europe/Berlin' };

test.each<[any, object, string, CsvOptions, unknown]>([
  [Number, { unit: '€' }, '-1.234,50 €', { locale: 'de' }, -1234.5],
  [Number, { unit: '$' }, '$ (5.00)', {}, -5],
  [Number, { unit: 'EUR' }, 'EUR-5', {}, -5],
  [Number, { unit: '%' }, '12.5%', {}, 12.5],
  [Exact, { unit: '$' }, '($1,200.10)', { locale: 'en' }, { digits: '-1200.10' }],
  [Date, { date: 'dd.MM.yy' }, '1.2.24', {}, new Date('2024-02-01')],
  [Date, { date: 'dd.MM.yy' }, '2024-02-01', {}, new Date('2024-02-01')],
  [Date, { date: 'd MMMM yyyy' }, '1 März 2024', { locale: 'de' }, new Date('2024-03-01')],
  [Date, { date: 'M/d/yyyy h:mm a' }, '7/1/2024 12:30 AM', BERLIN, new Date('2024-06-30T22:30Z')],
  [
    Date,
    { date: 'EEE, dd MMM yyyy HH:mm:ss Z' },
    'Mon, 01 Jul 2024 10:00:00 GMT',
    BERLIN,
    new Date('2024-07-01T10:00Z'),
  ],
  [
    Date,
    { date: "yyyyMMdd'T'HHmmXXX" },
    '20240701T1000-0130',
    BERLIN,
    new Date('2024-07-01T11:30Z'),
  ],
  [Date, {}, '2024-10-27 02:30', BERLIN, new Date('2024-10-27T00:30Z')],
  [Date, {}, '2024-01-31', BERLIN, new Date('2024-01-30T23:00Z')],
  [[Number], { separator: '|', unit: '$' }, '$1 | 2|', {}, [1, 2]],
  [[String], { separator: ', ' }, '', {}, []],
  [Boolean, { parse: (text: string) => text === 'x' }, 'x', {}, true],
  [Boolean, {}, 'Off', {}, false],
  [Boolean, {}, 'VRAI', { locale: 'fr' }, true],
])('%p with %j reads %j', async (type, text, given, options, value) => {
  expect(await cell(type, { text }, given, options)).toEqual(value);
});

test.each<[any, object, string, RegExp]>([
  [Number, {}, '$5.00', /text\.unit/],
  [Number, {}, 'NA', /nulls/],
  [Date, {}, '31.01.24', /text\.date/],
  [[String], {}, 'a,b', /text\.separator/],
  [Boolean, {}, 'WAHR', /locale/],
  [Number, { text: { unit: '$' } }, '5 €', /with \$ or with no unit/],
  [Number, { text: { unit: '$' } }, '1$2', /Expected a number/],
  [Date, { text: { date: 'dd.MM.yy' } }, '31.02.24', /dd\.MM\.yy/],
  [Number, { text: { parse: Number }, min: 1 }, '0', /1 or more/],
  [Number, { text: { parse: JSON.parse } }, 'x', /JSON/],
  [Number, { integer: true }, '9,78123E+12', /shortened/],
])('%p with %j refuses %j', async (type, field, given, message) => {
  expect((await refusal(cell(type, field, given))).errors).toMatchObject([
    { line: 2, message: expect.stringMatching(message) },
  ]);
});

test.each<[any, object, RegExp]>([
  [Date, { text: { date: 'DD.MM.YYYY' } }, /write dd/],
  [Date, { text: { date: 'dd.mm.yyyy' } }, /the month is MM/],
  [Date, { text: { date: 'dd.MM.' } }, /no year/],
  [Boolean, { text: { unit: '$' } }, /doesn't apply/],
  [String, { text: { separator: ',' } }, /list of single values/],
  [Book, { text: { parse: String } }, /both/],
  [String, { text: { pattern: 'a' } }, /no option "pattern"/],
  [String, { table: { column: 8 } }, /table\.column/],
  [String, { table: { label: 'id' } }, /both have the heading/],
])('mistake %# is named', (type, field, message) => {
  expect(() => bodyTypeOf(rowWith(type, field), 'request')).toThrow(message);
});

describe('text holds in every text format, and not in JSON', () => {
  const point = {
    parse: (text: string) => ({ x: Number(text.slice(1)) }),
    format: ({ x }: any) => `@${x}`,
  };
  class Trip {
    @Field(Date, { text: { date: 'dd.MM.yyyy' }, table: { label: 'Left on' } }) left!: Date;
    @Field([String], { text: { separator: '|' } }) stops!: string[];
    @Field(z.object({ x: z.number() }), { text: point }) goal!: object;
  }
  const Schema = z.object({
    left: z
      .date()
      .meta({ text: { date: 'dd.MM.yyyy' }, table: { label: 'Left on' } })
      .optional(),
    stops: z.array(z.string()).meta({ text: { separator: '|' } }),
    goal: z.object({ x: z.number() }).meta({ text: point }),
  });
  const trip = { left: new Date('2024-01-31'), stops: ['a', 'b'], goal: { x: 1 } };

  test.each([[Trip], [Schema]])('for declaration %#', async (type) => {
    expect(await write(type, CSV, trip)).toBe("Left on,stops,goal\r\n31.01.2024,a|b,'@1\r\n");
    expect(await write(type, XML, trip)).toContain(
      '<left>31.01.2024</left><stops>a|b</stops><goal>@1</goal>',
    );
    expect(await write(type, 'application/json', trip)).toBe(JSON.stringify(trip));
    const options = { converters: [new XlsxConverter()] };
    for (const mediaType of [CSV, XML, XLSX])
      expect(
        await read(type, mediaType, await writeBytes(type, mediaType, trip, options), options),
      ).toEqual(trip);
    expect(
      await read(type, 'application/x-www-form-urlencoded', 'left=31.01.2024&stops=a|b&goal=@1'),
    ).toEqual(trip);
    await expect(write(type, CSV, { ...trip, stops: ['a|b'] })).rejects.toThrow(
      /holds the separator/,
    );
  });

  test('for a parameter', async () => {
    @RestController()
    class Search {
      @GetMapping() @RequestParam('on', [Date], { text: { date: 'M/d/yy', separator: ' ' } }) find(
        days: Date[],
      ) {
        return days;
      }
    }
    expect((await (await serve(new Search())).send('GET /?on=1/2/24+2/1/24')).json).toEqual([
      '2024-01-02T00:00:00.000Z',
      '2024-02-01T00:00:00.000Z',
    ]);
  });
});

test('repeated columns fill a list', async () => {
  expect(await read([rowWith([Number])], CSV, 'value,id,Value\n1,a,2\n,b,3')).toEqual([
    { id: 'a', value: [1, 2] },
    { id: 'b', value: [3] },
  ]);
});

test('a column is found by its letter, and written there', async () => {
  const Row = rowWith(String, { table: { column: 'D' } });
  expect(await read([Row], CSV, 'id,a,b,\n1,,,x')).toEqual([{ id: '1', value: 'x' }]);
  expect(await write([Row], CSV, [{ id: '1', value: 'x' }])).toBe('id,,,value\r\n1,,,x\r\n');
  expect((await refusal(read([Book], CSV, 'isbn,title,\n1,A,x'))).message).toMatch(
    /table\.column.* C/,
  );
});

test('a big integer is read from JSON in a cell, and a string there stays one', async () => {
  expect(await cell([BigInt], {}, '[9007199254740993]')).toEqual([9007199254740993n]);
  expect(await cell(z.array(z.union([z.number(), z.string()])), {}, '"[5,""5""]"')).toEqual([
    5,
    '5',
  ]);
});

describe.each([
  ['whole', (type: any) => [type]],
  ['as a stream', streamOf],
])('read %s', (_, listOf) => {
  class Part {
    @Field(String) id!: string;
    @Field(Number) count!: number;
    @Field(String, { optional: true }) note?: string;
  }
  const parts = (text: string, options?: CsvOptions, mediaType = CSV) =>
    read(listOf(Part), mediaType, chunked([...text]), using(options));

  test.each([
    ['a total', 'id;count\npen;2,5\nink;3\nSumme:;5,5', 4, /total/],
    [
      'a total after subtotals',
      'note,id,count\n,a,1\n,Subtotal,1\n,b,2\nGrand Total,x,3',
      5,
      /total/,
    ],
    ['a record above the header', 'bolt,4,\nid,count,note\nnut,2,', 1, /above the header/],
    ['a later header', 'id,count,note\na,1,\n2024,Count,ID', 3, /repeated/],
    ['a footer', 'id,count\na,1\nEnd of report', 3, /1 cell/],
  ])('refuses %s, and names skipRow', async (_, text, line, message) => {
    const [fault] = (await refusal(parts(text))).errors;
    expect([fault.line, fault.message]).toEqual([
      line,
      expect.stringMatching(new RegExp(`${message.source}.*skipRow`)),
    ]);
  });

  test.each([
    ['a total that is no sum', 'id,count\npen,2\nTotal,9', 2],
    ['a total that is not last', 'id,count\npen,2\nTotal,2\nink,1', 3],
    ['a title that starts with Total', 'id,count\npen,2\nTotal Recall,2', 2],
    ['a labelled preamble', 'Account:,12345\nid,count\nnut,2', 1],
    ['a padded title', 'Stock,,\nid,count,note\nnut,2,', 1],
  ])('still reads %s', async (_, text, count) => {
    expect(await parts(text)).toHaveLength(count);
  });

  test('reads a title of one cell, though it would pass for a record', async () => {
    expect(await read(listOf(rowWith(String)), CSV, 'Bank statement,\nid,value\n1,a')).toEqual([
      { id: '1', value: 'a' },
    ]);
  });

  test('reads a last record whose label stands after its number', async () => {
    expect(await parts('count,id\n1,Shell\n2,Aral\n3,Total')).toHaveLength(3);
  });

  test('skips or keeps a total, if it is told to', async () => {
    const file = 'id,count\npen,2\nink,3\nTotal,5';
    expect((await refusal(parts(file))).message).toContain("totals: 'skip'");
    expect(await parts(file, { totals: 'skip' })).toEqual([
      { id: 'pen', count: 2 },
      { id: 'ink', count: 3 },
    ]);
    expect(await parts(file, { totals: 'keep' })).toHaveLength(3);
    expect(await read(listOf(Object), CSV, file, using({ totals: 'skip' }))).toHaveLength(2);
    expect(() => using({ totals: 'drop' as any })).toThrow("'refuse', 'skip' or 'keep'");
  });

  test('skips a total that counts a record called Total', async () => {
    expect(
      await parts('id,count\nShell,2\nTotal,4\nAral,3\nSum,9', { totals: 'skip' }),
    ).toHaveLength(3);
  });

  test('lets no subtotal pass for a record while it skips the total', async () => {
    const { message } = await refusal(
      parts('id,count\npen,2\nSubtotal,2\nink,3\nTotal,5', { totals: 'skip' }),
    );
    expect(message).toMatch(/ine 3.*subtotal/);
  });

  test('skipRow comes before the header, whatever it makes of other separators', async () => {
    const skipRow = (cells: readonly string[]) => cells.length < 2 || cells[1].startsWith('#');
    expect(await parts(`${'a, b, c\n'.repeat(30)}id;count\nx;#\nnut;2\nEnd`, { skipRow })).toEqual([
      { id: 'nut', count: 2 },
    ]);
  });

  test('only unquoted nulls are empty', async () => {
    expect(
      (await parts('id,count,note\na,1, NA\nb,2,"NA"', { nulls: ['NA'] })).map(
        ({ note }: Part) => note,
      ),
    ).toEqual([undefined, 'NA']);
  });

  test('a quote that would swallow rows is refused, or is text', async () => {
    const text = 'count\tid\n1\t"Open\n2\tSingle 12"';
    expect((await refusal(parts(text, {}, TSV))).message).toMatch('quote: false');
    expect((await parts(text, { quote: false }, TSV)).map(({ id }: Part) => id)).toEqual([
      '"Open',
      'Single 12"',
    ]);
  });
});

test.each([
  ['a;=1+1;b', "a;'=1+1;b"],
  ["a\t'@b", "a\t''@b"],
  ['a\n-cmd|x', '"a\n\'-cmd|x"'],
  ['a\n- milk', '"a\n- milk"'],
  ['a;-5', 'a;-5'],
])('the formula guard writes %j as %j', async (title, written) => {
  expect(await write([Book], CSV, [{ ...TIDES, title }])).toBe(`isbn,title\r\n0019,${written}\r\n`);
});

test('generated values survive the options, or are not written', async () => {
  class Entry {
    @Field(Date, { text: { date: "dd.MM.yyyy 'at' HH:mm:ss.SSS" }, table: { label: 'Booked, on' } })
    at!: Date;
    @Field(Number, { text: { unit: '$' }, table: { column: 'F' } }) sum!: number;
    @Field([String], { text: { separator: ';' } }) tags!: string[];
    @Field(String, { optional: true }) note?: string;
  }
  const entry = fc.record({
    // A zone's clocks show one hour in autumn twice.
    at: fc
      .date({ min: new Date('1950-01-01'), max: new Date('2100-01-01'), noInvalidDate: true })
      .filter((date) => date.getUTCMonth() < 8),
    sum: fc.integer().map((cents) => cents / 100 + 0),
    tags: fc.array(fc.oneof(fc.constantFrom('a', 'b c', '=1', 'NA'), awkwardText), {
      maxLength: 2,
    }),
    note: fc.oneof(fc.constantFrom('NA', '\\N', undefined), awkwardText.filter(Boolean)),
  });
  const shared = fc.record(
    {
      nulls: fc.constant(['NA', '\\N', '0']),
      timeZone: fc.constantFrom('Europe/Berlin', 'America/St_Johns'),
      locale: fc.constantFrom('de', 'ar'),
    },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(entry, { maxLength: 2 }),
      shared,
      fc.boolean(),
      fc.constantFrom(CSV, XLSX),
      async (entries, options, quote, mediaType) => {
        const codec = {
          converters: [
            new CsvConverter({ ...options, quote, delimiter: '|' }),
            new XlsxConverter(options),
          ],
        };
        const bytes = await writeBytes([Entry], mediaType, entries, codec).catch(
          (error) => void expect(error.message).toMatch('would not read back'),
        );
        if (bytes) expect(await read([Entry], mediaType, bytes, codec)).toEqual(entries);
      },
    ),
    RUNS,
  );
});

test.each([
  'a,1\nb,2\nTotal Revenue,3',
  'a,5\nb,-5\nTotal,0',
  'a,0.33\nb,0.33\nc,0.33\nTotal,1.00',
])('the total of %j is refused', async (rows) => {
  expect((await refusal(read([rowWith(Number)], CSV, `id,value\n${rows}`))).message).toMatch(
    /skipRow/,
  );
});

test('repeated columns that are all empty are an empty list', async () => {
  expect(await read([rowWith([String])], CSV, 'id,value,value\n1,,')).toEqual([
    { id: '1', value: [] },
  ]);
});

test('a pattern that ends in a word for UTC is in no other zone', async () => {
  const field = { text: { date: "d.M.yyyy h:mm a 'GMT'" } };
  const value = new Date('2024-01-31T10:00Z');
  expect(await cell(Date, field, '31.1.2024 10:00\u202FAM GMT', BERLIN)).toEqual(value);
  expect(await write(rowWith(Date, field), CSV, { id: '1', value }, using(BERLIN))).toContain(
    '10:00 AM GMT',
  );
});

test('a year that two digits would change is not written', async () => {
  const Row = rowWith(Date, { text: { date: 'dd.MM.yy' } });
  expect(await write(Row, CSV, { id: '1', value: new Date('1961-03-01') })).toContain('01.03.61');
  await expect(write(Row, CSV, { id: '1', value: new Date('1960-03-01') })).rejects.toThrow(
    /read as another/,
  );
});

test('members of a union that would give one column two headings fail at start-up', () => {
  const Either = oneOf('kind', {
    a: rowWith(Number, { table: { label: 'Price' } }),
    b: rowWith(Number),
  });
  expect(() => bodyTypeOf(Either, 'request')).toThrow(/share the column of "value"/);
});

test.each([
  ['2024-07-01 09:30', 'Asia/Tokyo', '2024-07-01T00:30:00.000Z'],
  ['2024-07-01T09:30:00.123456', 'Asia/Tokyo', '2024-07-01T00:30:00.123456Z'],
  ['2024-07-01', 'Asia/Tokyo', '2024-06-30T15:00:00.000Z'],
  ['2024-07-01T09:30:00+02:00', 'Asia/Tokyo', '2024-07-01T09:30:00+02:00'],
  ['2024-07-01 9:30 PM', undefined, '2024-07-01T21:30:00.000Z'],
  ['2024-07-01T09:30:00', undefined, '2024-07-01T09:30:00'],
])('a date-time string %s in the zone %s is %s', async (text, timeZone, value) => {
  const Visit = rowWith(String, { format: 'date-time' });
  expect(await read(Visit, CSV, `id,value\n1,${text}`, using({ timeZone }))).toEqual({
    id: '1',
    value,
  });
});

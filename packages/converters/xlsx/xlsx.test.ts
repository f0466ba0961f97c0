import fc from 'fast-check';
import {
  createCodec,
  customType,
  HttpError,
  pickOf,
  PostMapping,
  RequestPart,
  ResponseBody,
  RestController,
  streamOf,
} from 'conneg';
import { createTestClient } from 'conneg/testing';
import { XlsxConverter, type XlsxOptions } from 'conneg/xlsx';
import { chunked, read, refusal, writeBytes } from '#test/codec';
import { generatedTypes, mutated, RUNS } from '#test/generated';
import { Book, Edition, rowWith, TIDES, TWO, User } from '#test/models';
import { partsOf, rowsXml, workbookOf, XLSX, zipOf, type WorkbookParts } from '#test/workbooks';

jest.setTimeout(Math.max(30_000, RUNS.numRuns * 100));

const using = (options: XlsxOptions = {}, limits = {}) => ({
  converters: [new XlsxConverter(options)],
  limits,
});
const BOOKS = [
  ['isbn', 'title'],
  ['0019', 'Tides'],
];
const readBooks = async (parts: WorkbookParts, options?: XlsxOptions, limits?: object) =>
  read([Book], XLSX, await workbookOf(parts), using(options, limits));
const styled = (value: number) => `<c s="1"><v>${value}</v></c>`;

/** What one cell gives a field. */
async function cellAs(
  type: any,
  cell: string | number,
  { format = 'General', field = {}, options = {}, ...parts }: any = {},
) {
  const file = await workbookOf({
    sheets: {
      Data: [
        ['id', 'value'],
        ['a', cell],
      ],
    },
    formats: [format],
    ...parts,
  });
  return (await read([rowWith(type, field)], XLSX, file, using(options)))[0].value;
}

const Digits = customType(String, { read: (text) => `<${text}>`, write: String });

test.each<[string, any, string | number, object, unknown]>([
  ['zeros that a format shows', String, styled(19), { format: '00000' }, '00019'],
  ['a long whole number', String, 9780000000019, {}, '9780000000019'],
  ["a sum's noise", String, 0.30000000000000004, {}, '0.3'],
  ['a price for a custom type', Digits, styled(1234.567), { format: '$#,##0.00' }, '<1234.567>'],
  ['a big integer', BigInt, 123456789012345, {}, 123456789012345n],
  ['a percentage', Number, styled(0.07), { format: '0%', field: { text: { unit: '%' } } }, 7],
  ['a date', Date, styled(45322.5), { format: 'd.m.yy h:mm' }, new Date('2024-01-31T12:00Z')],
  [
    'a strict date',
    Date,
    '<c t="d"><v>2009-05-07T11:01:02.00000024400651375</v></c>',
    {},
    new Date('2009-05-07T11:01:02Z'),
  ],
  [
    'a strict date just short',
    Date,
    '<c t="d"><v>2009-05-07T11:01:01.99999975599348625</v></c>',
    {},
    new Date('2009-05-07T11:01:02Z'),
  ],
  ['an early date', Date, styled(59), { format: 'd-mmm' }, new Date('1900-02-28')],
  [
    'a date of 1904',
    Date,
    styled(1),
    { format: 'yyyy', settings: '<workbookPr date1904="true"/>' },
    new Date('1904-01-02'),
  ],
  [
    'a local time',
    Date,
    styled(45474.5),
    { format: 'yyyy', options: { timeZone: 'Europe/Berlin' } },
    new Date('2024-07-01T10:00Z'),
  ],
  [
    'a date as digits',
    Date,
    20240131,
    { field: { text: { date: 'yyyyMMdd' } } },
    new Date('2024-01-31'),
  ],
  ['a date for text', String, styled(45322), { format: 'm/d/yy' }, '2024-01-31'],
  ['a duration', String, styled(1.25), { format: '[h]:mm' }, '30:00:00'],
  [
    'a number for text.parse',
    Number,
    2.5,
    { field: { text: { parse: (text: string) => Number(text) * 100 } } },
    250,
  ],
  ['a number as text', Number, '1.234,5', { options: { locale: 'de' } }, 1234.5],
  [
    'rich text',
    String,
    '<c t="s"><v>0</v></c>',
    { strings: ['<r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>c</t></rPh>'] },
    'a\rb',
  ],
  ["a formula's result", Boolean, '<c t="b"><f>1=1</f><v>1</v></c>', {}, true],
  [
    'an error among the nulls',
    Number,
    '<c t="e"><v>#N/A</v></c>',
    { field: { optional: true }, options: { nulls: ['#N/A'] } },
    undefined,
  ],
  ['one number for a list', [Number], 7, { field: { text: { separator: ';' } } }, [7]],
])('%s is read', async (_, type, cell, parts, value) => {
  expect(await cellAs(type, cell, parts)).toEqual(value);
});

test.each<[any, string | number, object, RegExp]>([
  [Number, '<c t="e"><v>#DIV/0!</v></c>', {}, /error "#DIV\/0!"/],
  [Number, '<c><f>A1</f></c>', {}, /no saved result/],
  [
    Number,
    '<c><f>A1</f><v>0</v></c>',
    { settings: '<calcPr fullCalcOnLoad="1"/>' },
    /no saved result/,
  ],
  [String, 4111111111111110, {}, /16 or more digits/],
  [Number, 4111111111111110, { field: { integer: true } }, /16 or more digits/],
  [Number, styled(45322), { format: 'd-mmm' }, /found a date/],
  [Number, styled(5), { format: '[$€-407]0', field: { text: { unit: '$' } } }, /formatted with €/],
  [Date, 45322, {}, /Expected a date/],
  [Date, styled(60), { format: 'yyyy' }, /which is none/],
  [Date, styled(45322.5), { format: 'yyyy', field: { format: 'date' } }, /no time/],
  [Date, styled(45382.1), { format: 'yyyy', options: { timeZone: 'Europe/Berlin' } }, /skip/],
])('fault %# names its sheet and its cell', async (type, cell, parts, message) => {
  const [fault] = (await refusal(cellAs(type, cell, parts))).errors;
  expect([fault.line, fault.message]).toEqual([
    2,
    expect.stringMatching(new RegExp(`^Sheet "Data", cell B2: .*${message.source}`)),
  ]);
});

describe('the sheet', () => {
  const sheets = {
    '.old': [BOOKS[0], ['1', 'Hidden']],
    Cover: [[2024, 'Report']],
    Empty: [],
    Books: [['My books'], [], ...BOOKS],
  };

  test('is the first visible one that has the header, or the named one', async () => {
    expect(await readBooks({ sheets })).toEqual([TIDES]);
    expect(await readBooks({ sheets }, { sheet: '.OLD' })).toEqual([
      { isbn: '1', title: 'Hidden' },
    ]);
    expect(await refusal(readBooks({ sheets }, { sheet: 'Sales' }))).toMatchObject({
      code: 'missing-sheet',
      message: expect.stringContaining('"Cover"'),
    });
  });

  test('has no record in a row that holds only a note beside it', async () => {
    const Data = [['isbn', 'title', '', 'rate'], BOOKS[1], ['', '', '', 0.19]];
    expect(await readBooks({ sheets: { Data } })).toEqual([TIDES]);
  });

  test('may have a note beside its table, or no header', async () => {
    expect(
      await readBooks({ sheets: { A: [BOOKS[0], [...BOOKS[1], undefined, 'check this']] } }),
    ).toEqual([TIDES]);
    expect(await readBooks({ sheets: { A: [BOOKS[1]] } })).toEqual([TIDES]);
  });

  test("has CSV's rules for rows that are no records", async () => {
    const counts = [
      ['id', 'value'],
      ['pen', 2],
      ['ink', 3],
      ['Total', '<c><f>SUM(B2:B3)</f><v>5</v></c>'],
    ];
    expect(
      (
        await refusal(
          read([rowWith(Number)], XLSX, await workbookOf({ sheets: { A: counts } }), using()),
        )
      ).message,
    ).toMatch(/row 4: .*skipRow/);
    expect((await refusal(readBooks({ sheets: { A: [...BOOKS, ...BOOKS] } }))).message).toMatch(
      /repeated/,
    );
    expect((await refusal(readBooks({ sheets: { A: [['Name']] } }))).message).toMatch(
      /Sheet "A": No header/,
    );
  });
});

test.each<[string, () => Promise<Buffer> | Buffer, string, RegExp]>([
  ['CSV', () => Buffer.from('isbn,title'), 'not-a-workbook', /text\/csv/],
  ['an old workbook', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'not-a-workbook', /\.xls\)/],
  [
    'an encrypted one',
    () =>
      Buffer.concat([Buffer.from('d0cf11e0', 'hex'), Buffer.from('EncryptedPackage', 'utf16le')]),
    'not-a-workbook',
    /password/,
  ],
  ['another zip', () => zipOf({ mimetype: 'x' }), 'not-a-workbook', /\.ods/],
  [
    'half a zip',
    async () => (await workbookOf({ sheets: { A: BOOKS } })).subarray(0, 500),
    'malformed-body',
    /cut off/,
  ],
  [
    'a wrong checksum',
    async () =>
      Buffer.from(
        (await zipOf(partsOf({ sheets: { A: BOOKS } }), { compress: false }))
          .toString('latin1')
          .replace('Tides', 'Tidal'),
        'latin1',
      ),
    'malformed-body',
    /checksum/,
  ],
  [
    'a DOCTYPE',
    () => zipOf({ ...partsOf({ sheets: { A: BOOKS } }), 'b/t.xml': '<!DOCTYPE a><sst/>' }),
    'malformed-body',
    /DOCTYPE/,
  ],
  [
    'rows out of order',
    () => workbookOf({ sheets: { A: '<row r="2"/><row r="1"/>' } }),
    'malformed-body',
    /order/,
  ],
  [
    'a sheet that unpacks too far',
    () => workbookOf({ sheets: { A: '<row/>'.repeat(300_000) } }),
    'body-too-large',
    /unpacks/,
  ],
  [
    'too many shared strings',
    () => workbookOf({ sheets: { A: BOOKS }, strings: Array(2001).fill('') }),
    'too-many-items',
    /2000/,
  ],
  [
    'too much shared text',
    () =>
      workbookOf({ sheets: { A: BOOKS }, strings: Array(500).fill(`<t>${'a'.repeat(1000)}</t>`) }),
    'body-too-large',
    /shared text/,
  ],
  [
    'one string in every row',
    () =>
      workbookOf({
        sheets: { A: rowsXml([BOOKS[0], ...Array(500).fill(['1', '<c t="s"><v>0</v></c>'])]) },
        strings: [`<t>${'a'.repeat(1000)}</t>`],
      }),
    'body-too-large',
    /more text/,
  ],
  [
    'text with no end',
    () => workbookOf({ sheets: { A: ' '.repeat(200_000) } }),
    'record-too-large',
    /limit/,
  ],
  [
    'a cell far to the right',
    () => workbookOf({ sheets: { A: [['<c r="XFD1"><v>1</v></c>']] } }),
    'too-many-fields',
    /limit/,
  ],
])('%s is refused', async (_, make, code, message) => {
  const limits = { body: 100_000, items: 2000, record: 20_000 };
  expect(await refusal(read([Book], XLSX, await make(), using({}, limits)))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

describe('writing', () => {
  test('gives the same bytes for the same rows, and the same cells for a stream', async () => {
    const bytes = await writeBytes([Book], XLSX, TWO, using());
    expect(await writeBytes([Book], XLSX, TWO, using())).toEqual(bytes);
    for (const books of [TWO, []])
      expect(
        await read(
          streamOf(Book),
          XLSX,
          await writeBytes([Book], XLSX, chunked(books), using()),
          using(),
        ),
      ).toEqual(books);
  });

  test('an Object keeps the types of its cells', async () => {
    const rows = [{ n: 1.5, at: new Date(1e12), ok: true, code: '007' }];
    expect(
      await read(Object, XLSX, await writeBytes(Object, XLSX, rows, using()), using()),
    ).toEqual(rows);
  });

  test('fails for a value that a cell cannot hold, also half way through a stream', async () => {
    const books = [TIDES, { isbn: '1', title: 'a'.repeat(32_768) }];
    for (const value of [books, chunked(books)])
      await expect(writeBytes([Book], XLSX, value, using())).rejects.toThrow(/cell B3.*32767/);
  });

  test("refuses a sheet's name that Excel would", () => {
    expect(() => new XlsxConverter({ sheet: 'a/b' })).toThrow(/31/);
  });
});

test('it is a format like the others: by Accept, by name, as a part and in the client', async () => {
  @RestController()
  class Users {
    @PostMapping({ consumes: 'multipart/form-data' })
    @ResponseBody([User])
    @RequestPart('file', streamOf(User))
    echo(users: AsyncIterable<User>) {
      return users;
    }
  }
  const client = createTestClient({
    controllers: [new Users()],
    ...using(),
    negotiation: { formatParameter: 'format' },
  });
  const body = new FormData();
  body.set(
    'file',
    new Blob([await writeBytes([User], XLSX, [{ username: 'a', password: 'b' }], using())]),
    'users.xlsx',
  );
  for (const wish of [{ accept: XLSX }, { query: { format: 'xlsx' } }]) {
    const answer = await client.exchange('POST', '/', {
      body,
      responseType: [pickOf(User, 'username')],
      ...wish,
    });
    expect([answer.headers.get('content-type'), answer.body]).toEqual([XLSX, [{ username: 'a' }]]);
  }
});

test('generated values of generated types survive a workbook', async () => {
  const options = fc.record(
    {
      header: fc.constant(true),
      locale: fc.constantFrom('de', 'en-US'),
      nulls: fc.constant(['0', 'true', 'a']),
    },
    { requiredKeys: [] },
  );
  const cases = generatedTypes({ emptyCells: true }).chain(({ type, values }) =>
    fc.tuple(fc.constant(type), values, options),
  );
  await fc.assert(
    fc.asyncProperty(cases, async ([type, value, each]) => {
      fc.pre(createCodec(type, using()).mediaTypes.includes(XLSX));
      expect(
        await read(type, XLSX, await writeBytes(type, XLSX, value, using(each)), using(each)),
      ).toEqual(value);
    }),
    RUNS,
  );
});

test('a mutated workbook is read or refused', async () => {
  const cells = [
    ['isbn', 'title', 'price', 'published'],
    ['<c r="A2" t="s"><v>0</v></c>', 'B', '<c s="2"><f>1</f><v>1.5</v></c>', styled(45322)],
    [1, '<c t="d"><v>2024-01-31T10:00:00</v></c>', '<c t="b"><v>1</v></c>'],
  ];
  const parts = partsOf({
    sheets: { A: cells },
    strings: ['<r><t>1</t></r>'],
    formats: ['yyyy-mm-dd', '[$€-407]#,##0.00;[Red]0'],
  });
  const inPart = fc
    .constantFrom(...Object.keys(parts))
    .chain((path) => mutated([parts[path]]).map((bytes) => zipOf({ ...parts, [path]: bytes })));
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(inPart, mutated([await zipOf(parts)])),
      fc.constantFrom<any>([Edition], streamOf(Book), Object),
      async (file, type) => {
        const outcome = await read(type, XLSX, await file, using()).catch((error) => error);
        expect(
          Array.isArray(outcome) ||
            (outcome instanceof HttpError && outcome.status < 500) ||
            outcome,
        ).toBe(true);
      },
    ),
    RUNS,
  );
});

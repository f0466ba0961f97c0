import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { createCodec, CsvConverter, type CsvOptions } from 'conneg';
import { chunked, read, write } from '#test/codec';
import { Book, Edition, TIDES, Work } from '#test/models';
import { awkwardText, RUNS } from '#test/generated';
import { lineWriter, needsQuotes } from './line-writer';

const csv = (type: any, value: unknown, options: CsvOptions = {}) =>
  write(type, 'text/csv', value, { converters: [new CsvConverter(options)] });

test('a header, CRLF and typed cells', async () => {
  const edition = { ...TIDES, price: -4.5, published: new Date('2024-01-31'), inPrint: false };
  const expected =
    'isbn,title,price,published,inPrint\r\n0019,Tides,-4.5,2024-01-31,false\r\n0019,Tides,,,\r\n';
  expect(await csv([Edition], [edition, TIDES])).toBe(expected);
  expect(await csv([Edition], chunked([edition, TIDES]))).toBe(expected);
  expect(await csv([Book], chunked([]))).toBe('isbn,title\r\n');
});

test.each([
  ['a;b', 'a;b'],
  ['a,b', '"a,b"'],
  ['a\nb', '"a\nb"'],
  ['a"b', '"a""b"'],
  [' a', '" a"'],
  ['', '""'],
  ['=1', "'=1"],
  ['-1', "'-1"],
  ['@a', "'@a"],
  ['\ta', "'\ta"],
  ["'+1", "''+1"],
  ["'a", "'a"],
])('%j is written as %s, and reads back', async (text, cell) => {
  const written = await csv([String], [text]);
  expect(written).toBe(`value\r\n${cell}\r\n`);
  expect(await read([String], 'text/csv', written)).toEqual([text]);
});

test('nested objects are dotted columns, and lists JSON', async () => {
  expect(await csv(Work, { title: 'A', author: { name: 'Ann' }, tags: ['x'] })).toBe(
    'title,author.name,author.born,tags,editors\r\nA,Ann,,"[""x""]",\r\n',
  );
});

test('options', async () => {
  const row = { isbn: '1', title: '=A', price: 1.234 };
  expect(await csv(Edition, row, { header: false, quoteAll: true, newline: '\n' })).toBe(
    '"1","\'=A","1.234","",""\n',
  );
  expect(
    await csv(Edition, row, {
      header: false,
      bom: true,
      delimiter: ';',
      locale: 'de',
      escapeFormulas: false,
    }),
  ).toBe('\uFEFF1;=A;"1,234";;\r\n');
  expect(await csv(Edition, row, { header: false, delimiter: ';' })).toBe("1;'=A;1.2340;;\r\n");
  expect(() => new CsvConverter({ delimiter: '"' })).toThrow(/delimiter/);
});

test('output with no header is labelled so', async () => {
  const codec = createCodec([Book], { converters: [new CsvConverter({ header: false })] });
  expect((await codec.write([], 'text/csv')).contentType).toBe(
    'text/csv; header=absent; charset=utf-8',
  );
});

test("an Object's columns are all its keys; a stream that finds a new one fails rather than lose it", async () => {
  const rows = [{ a: 1 }, { b: { c: true }, '=d': null }];
  expect(await csv(Object, rows)).toBe("a,b.c,'=d\r\n1,,\r\n,true,\r\n");
  await expect(csv([Object], chunked(rows))).rejects.toThrow(/"b.c"/);
});

test('the prepared writer gives the bytes that csv-stringify gives', () => {
  const formats = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\r\n', '\n'),
    quoteAll: fc.boolean(),
    detectable: fc.boolean(),
  });
  const rows = fc
    .array(awkwardText, { minLength: 1, maxLength: 4 })
    .filter((cells) => cells.join('') !== '');
  fc.assert(
    fc.property(formats, rows, (format, cells) => {
      const { delimiter, newline, quoteAll } = format;
      const options = {
        delimiter,
        record_delimiter: newline,
        quoted: quoteAll,
        quoted_empty: quoteAll,
        quoted_match: needsQuotes(format),
      };
      expect(lineWriter(format)(cells)).toBe(stringify([cells], options));
    }),
    RUNS,
  );
});

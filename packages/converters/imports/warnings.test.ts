import { CsvConverter, Field } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { load, type LoadOptions } from '#test/imports';
import { rowsXml, workbookOf, XLSX, type WorkbookParts } from '#test/workbooks';

class Item {
  @Field(String) sku!: string;
  @Field(Number) price!: number;
}

const HEADER = ['sku', 'price'];
const ofCsv = async (file: string, options?: LoadOptions) =>
  (await load(Item, 'text/csv', file, options)).report.warnings;
const ofWorkbook = async (parts: WorkbookParts, options?: LoadOptions) =>
  (await load(Item, XLSX, workbookOf(parts), options)).report.warnings;
const saying = (text: RegExp, line?: number) => ({ message: expect.stringMatching(text), line });

test.each([
  'sku,price\na,1.024\nb,2.5\n',
  'sku;price\n1.5;1,5\nb;1,250\n',
  'price,sku,\n3,Total,\n',
])('%j has none', async (file) => expect(await ofCsv(file)).toEqual([]));

test('a column that is not read, with a heading or with none', async () => {
  expect(await ofCsv('sku,Colour,,price\na,red,,1\nb,red,x,2\nc,red,y,3\n')).toEqual([
    saying(/"Colour" was not read/, 1),
    saying(/column C was not read/, 3),
  ]);
});

test('a key of JSON that is not read', async () => {
  const json =
    '[{"sku":"a","price":1},\n{"sku":"b","price":2,"Note":"x"},{"sku":"c","price":3,"Note":"y"}]';
  expect((await load(Item, 'application/json', json)).report.warnings).toEqual([
    saying(/"Note" was not read/, 2),
  ]);
});

test('a row that is labelled as a total, but is not the last or not the sum', async () => {
  const file = 'sku,price\na,1\nSubtotal,1\nb,unknown\nTotal,9\n';
  expect(await ofCsv(file)).toEqual([saying(/total/, 3), saying(/total/, 5)]);
  expect(await ofCsv(file, { converters: [new CsvConverter({ totals: 'keep' })] })).toEqual([]);
});

test('a number whose point may group thousands, where others have a decimal comma', async () => {
  const file = 'sku\tprice\na\t1.024\nb\t3,5\n';
  expect(await ofCsv(file)).toEqual([saying(/"1.024".*thousands/, 2)]);
  expect(await ofCsv(file, { settings: { locale: 'de' } })).toEqual([]);

  const asText = { sheets: { A: [HEADER, ['a', '1.024'], ['b', '3,5']] } };
  expect(await ofWorkbook(asText)).toEqual([saying(/^Sheet "A": "1.024"/, 2)]);
  expect(await ofWorkbook({ sheets: { A: [HEADER, ['a', 1.024], ['b', '3,5']] } })).toEqual([]);
});

test('another sheet with the header, or with some of it', async () => {
  const sheets = {
    Jan: [HEADER, ['a', 1]],
    Feb: [HEADER, ['b', 2]],
    Mar: [
      ['sku', 'prise'],
      ['c', 3],
    ],
    Notes: [['Read me']],
    Broken: '<row r="2"/><row r="1"/>',
  };
  expect(await ofWorkbook({ sheets })).toEqual([
    saying(/"Feb" has such a table too/),
    saying(/"Mar" has some of the headings/),
    saying(/"Broken" was not read/),
  ]);

  const converters = [new XlsxConverter({ allSheets: true })];
  const { Broken: _, ...readable } = sheets;
  expect(await ofWorkbook({ sheets: readable }, { converters })).toEqual([saying(/"Mar"/)]);
});

test('a number that is merged over several rows', async () => {
  const parts = { sheets: { A: [HEADER, ['a', 5], ['b']] }, merges: { A: ['B2:B3'] } };
  expect(await ofWorkbook(parts)).toEqual([saying(/cell B2: This number is merged/, 2)]);
});

test('hidden rows, of which only the first ten are listed', async () => {
  const hidden = rowsXml([['a', 1]]).replace('<row>', '<row hidden="1">');
  const warnings = await ofWorkbook({ sheets: { A: rowsXml([HEADER]) + hidden.repeat(500) } });
  expect(warnings).toHaveLength(10);
  expect(warnings[9]).toEqual(saying(/row 11: This row is hidden.* 490 more\.$/, 11));
});

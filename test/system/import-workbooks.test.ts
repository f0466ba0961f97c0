import { decimal, Field, templateOf } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { z } from 'zod';
import { writeBytes } from '#test/codec';
import { load } from '#test/imports';
import { python } from '#test/openpyxl';
import { XLSX } from '#test/workbooks';

const SIZES = ['S, short', 'M "usual"', '=L'];

class Product {
  @Field(String, { description: 'As on the label, such as "007" & so on.' }) sku!: string;
  @Field(String, { enum: ['ACME', 'KELP'] }) supplier!: string;
  @Field(String, { enum: SIZES, optional: true }) size?: string;
  @Field(decimal({ scale: 2 })) price!: string;
}

const templateFor = (type: any) =>
  writeBytes(templateOf(type), XLSX, [], {
    converters: [new XlsxConverter()],
    direction: 'response',
  });
const askPython = (script: string, file: Buffer) => JSON.parse(python(script, file).toString());

const VALIDATIONS = `sheet = book.active
rules = [[str(v.sqref), v.formula1, v.prompt] for v in sheet.data_validations.dataValidation]`;

test("openpyxl reads a template's lists, descriptions and text columns", async () => {
  const script = `${VALIDATIONS}
lists = book['List 1']
formats = [sheet.column_dimensions[letter].number_format for letter in 'AD']
print(json.dumps([rules, lists.sheet_state, [c.value for c in lists['A'][1:]], formats]))`;
  expect(askPython(script, await templateFor(Product))).toEqual([
    [
      ['A1:A1048576', null, 'As on the label, such as "007" & so on.'],
      ['B2:B1048576', '"ACME,KELP"', null],
      ['C2:C1048576', "'List 1'!$A$2:$A$4", null],
    ],
    'hidden',
    SIZES,
    ['@', 'General'],
  ]);
});

test("a schema's template has them too", async () => {
  const Row = z.object({ role: z.enum(['staff', 'guest']).optional().describe('Who it is.') });
  expect(askPython(`${VALIDATIONS}\nprint(json.dumps(rules))`, await templateFor(Row))).toEqual([
    ['A2:A1048576', '"staff,guest"', 'Who it is.'],
    ['A1', null, 'Who it is.'],
  ]);
});

test('a template that openpyxl has filled in is imported with no warning', async () => {
  const filled = python(
    `book.active.append(['007', 'KELP', None, 1.5])\nbook.save(out := io.BytesIO())\nsys.stdout.buffer.write(out.getvalue())`,
    await templateFor(Product),
  );
  const { values, report } = await load(Product, XLSX, filled);
  expect([values, report.warnings]).toEqual([
    [{ sku: '007', supplier: 'KELP', price: '1.50' }],
    [],
  ]);
});

test('openpyxl finds the faulty cells marked, and no formula', async () => {
  const file = 'sku,supplier,price\n=1+1,ACME,free\n007,,2.5\n';
  const { fileAs } = await load(Product, 'text/csv', file);
  const script = `cells = [c for row in book.active.iter_rows(min_row=2) for c in row]
marked = [c.coordinate for c in cells if c.fill.fgColor.rgb == 'FFFFC7CE']
print(json.dumps([marked, [[c.data_type, c.value] for c in cells if c.column < 4]]))`;
  expect(askPython(script, await fileAs(XLSX))).toEqual([
    ['C2', 'B3'],
    [
      ['s', '=1+1'],
      ['s', 'ACME'],
      ['s', 'free'],
      ['s', '007'],
      ['n', null],
      ['n', 2.5],
    ],
  ]);
});

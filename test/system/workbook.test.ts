import { decimal, Field } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { chunked, read, writeBytes } from '#test/codec';
import { python } from '#test/openpyxl';
import { XLSX } from '#test/workbooks';

class Lot {
  @Field(String) code!: string;
  @Field(Number) price!: number;
  @Field(Boolean) open!: boolean;
  @Field(Date, { format: 'date' }) day!: Date;
  @Field(Date) at!: Date;
  @Field(BigInt) serial!: bigint;
  @Field(String) note!: string;
}

const LOT = {
  code: '0019',
  price: 0.1,
  open: false,
  day: new Date('2024-01-31'),
  at: new Date('2024-01-31T23:59:59Z'),
  serial: 12345678901234567890n,
  note: '=1+1',
};
const options = { converters: [new XlsxConverter({ sheet: 'Lots & more' })] };

test.each([[[LOT]], [chunked([LOT])]])(
  'openpyxl reads workbook %# with the right types',
  async (lots) => {
    const script = `sheet = book.active
print(json.dumps([sheet.title, sheet.freeze_panes, sheet['A1'].font.b, sheet.column_dimensions['E'].width, [[c.data_type, str(c.value)] for c in sheet[2]]]))`;
    expect(
      JSON.parse(python(script, await writeBytes([Lot], XLSX, lots, options)).toString()),
    ).toEqual([
      'Lots & more',
      'A2',
      true,
      20,
      [
        ['s', '0019'],
        ['n', '0.1'],
        ['b', 'False'],
        ['d', '2024-01-31 00:00:00'],
        ['d', '2024-01-31 23:59:59'],
        ['s', '12345678901234567890'],
        ['s', '=1+1'],
      ],
    ]);
  },
);

test('what openpyxl saves again is read as it was', async () => {
  const saved = python(
    'out = io.BytesIO()\nbook.save(out)\nsys.stdout.buffer.write(out.getvalue())',
    await writeBytes([Lot], XLSX, [LOT], options),
  );
  expect(await read([Lot], XLSX, saved, options)).toEqual([LOT]);
});

class Line {
  @Field(String, { table: { width: 30 } }) item!: string;
  @Field(decimal({ scale: 2 })) net!: string;
  @Field(Number, { table: { format: '#,##0.00 "€"' } }) gross!: number;
}

class Ledger {
  @Field([Line], { table: { sheet: "Kim's sales" } }) lines!: Line[];
  @Field([String], { table: { sheet: 'Notes' } }) notes!: string[];
}

const LINES = [
  { item: 'Ink', net: '-19.90', gross: -23.68 },
  { item: 'Pens', net: '1204.50', gross: 1433.36 },
];

test.each([[LINES], [chunked(LINES)]])(
  'openpyxl finds the formats, the width and the filter of workbook %#',
  async (lines) => {
    const script = `sheet = book.active
print(json.dumps([sheet.auto_filter.ref, sheet.column_dimensions['A'].width, [[c.value, c.number_format] for c in sheet[2][1:]]]))`;
    const found = python(script, await writeBytes([Line], XLSX, lines, options));
    expect(JSON.parse(found.toString())).toEqual([
      'A1:C3',
      30,
      [
        [-19.9, '0.00'],
        [-23.68, '#,##0.00 "€"'],
      ],
    ]);
  },
);

test('openpyxl finds a sheet for each list, and text as it was', async () => {
  const notes = ['scan_x12345.txt', 'pos_x1_y2', 'a_x0041', 'two\r\nlines', ' <&> '];
  const script = `print(json.dumps([book.sheetnames, [row[0] for row in book['Notes'].values][1:]]))`;
  const found = python(script, await writeBytes(Ledger, XLSX, { lines: LINES, notes }, options));
  expect(JSON.parse(found.toString())).toEqual([["Kim's sales", 'Notes'], notes]);
});

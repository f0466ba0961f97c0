import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { decimal, Field } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { chunked, read } from '#test/codec';
import { RUNS } from '#test/generated';
import { load } from '#test/imports';
import { rowsXml, workbookOf, XLSX, type Cell } from '#test/workbooks';

const CSV = 'text/csv';

class Product {
  @Field(String, { pattern: /^P\d+$/ }) sku!: string;
  @Field(String) name!: string;
  @Field(decimal({ scale: 2 }), { min: 0 }) price!: string;
  @Field(Number, { integer: true }) stock!: number;
}
class KeyedProduct extends Product {
  @Field(String, { writeOnly: true, minLength: 8 }) key!: string;
}

type Values = Record<string, string | number>;

const BAD_CELLS: Record<string, Cell[]> = {
  sku: ['', 'p 1', '=A1'],
  price: ['', 'free', -1, 0.12345, '5 €'],
  stock: ['', 'many', 1.5],
  key: ['SECRET'],
};

const names = fc.oneof(
  fc.constantFrom(
    '=1+1',
    "'-5",
    '007',
    ' padded ',
    'two\nlines',
    'a;b,c\td|e',
    '"',
    '東京',
    'a;=b',
  ),
  fc.string({ maxLength: 8 }),
);

const tables = fc
  .record({
    hasSecret: fc.boolean(),
    order: fc.shuffledSubarray(['sku', 'name', 'price', 'stock', 'key'], { minLength: 5 }),
    source: fc.constantFrom(',', ';', '\t', XLSX),
    target: fc.constantFrom(CSV, XLSX),
    hasTitle: fc.boolean(),
    chunkSize: fc.integer({ min: 1, max: 200 }),
    rows: fc.array(
      fc.record({
        name: names,
        cents: fc.nat(1e7),
        stock: fc.integer(),
        blankLinesBefore: fc.constantFrom(0, 0, 0, 1, 2),
        spoiled: fc.oneof(fc.constant([]), fc.subarray(Object.keys(BAD_CELLS))),
        badCell: fc.nat(),
        isTaken: fc.constantFrom(false, false, false, true),
        slip: fc.constantFrom(...Array(8).fill('none'), 'extra cell', 'missing cell'),
        slipAt: fc.nat(3),
      }),
      { maxLength: 30 },
    ),
  })
  .map((table) => ({
    ...table,
    order: table.order.filter((key) => table.hasSecret || key !== 'key'),
  }));

type Table = typeof tables extends fc.Arbitrary<infer T> ? T : never;

/** The file, and for each record its right value, its line and its faulty fields. */
function spoil({ order, source, hasTitle, rows }: Table) {
  const isCsv = source !== XLSX;
  const grid: Cell[][] = [...(hasTitle ? [['Price list'], []] : []), order];
  let line = grid.length + 1;

  const records = rows.map((row, index) => {
    const all: Values = {
      sku: `P${index}`,
      name: row.name,
      price: (row.cents / 100).toFixed(2),
      stock: row.stock,
      key: `SECRET-${index}`,
    };
    const value = Object.fromEntries(order.map((field) => [field, all[field]]));
    const spoiled = row.spoiled.filter((field) => order.includes(field));
    const cells: Cell[] = order.map((field) => {
      if (!spoiled.includes(field))
        return field === 'price' && !isCsv ? Number(value.price) : value[field];
      return BAD_CELLS[field][row.badCell % BAD_CELLS[field].length];
    });

    const isRagged = isCsv && row.slip !== 'none';
    if (isRagged && row.slip === 'extra cell') cells.splice(row.slipAt, 0, 'x');
    else if (isRagged) cells.splice(row.slipAt, 1);
    // An empty cell at the end of a long row is no fault, and a row of empty cells is no record.
    if (isRagged) cells[cells.length - 1] ||= 'x';
    const isBlank = cells.every((cell) => String(cell).trim() === '');
    if (isBlank) cells[order.indexOf('stock')] = 'many';

    grid.push(...Array(row.blankLinesBefore).fill([]), cells);
    line += row.blankLinesBefore;
    const record = { value, line, isRagged, spoiled, isTaken: row.isTaken };
    line += isCsv ? cells.join('').split('\n').length : 1;
    return record;
  });
  return { records, grid };
}

function csvOf(grid: Cell[][], delimiter: string): string {
  const guarded = (cell: Cell) =>
    typeof cell === 'string' ? cell.replace(/^(?='*[=+\-@])/, "'") : cell;
  const lineOf = (cells: Cell[]) =>
    stringify([cells.map(guarded)], { delimiter, quoted_string: true });
  return grid.map((cells) => (cells.length > 0 ? lineOf(cells) : '\r\n')).join('');
}

function sheetOf(grid: Cell[][]) {
  const escaped = (cell: Cell) =>
    typeof cell === 'string' ? cell.replace(/[&<]/g, (char) => `&#${char.charCodeAt(0)};`) : cell;
  return workbookOf({ sheets: { Data: rowsXml(grid.map((cells) => cells.map(escaped))) } });
}

/** The cells of the rejected file, read without an import. */
async function gridOf(file: Buffer, mediaType: string, delimiter: string): Promise<Cell[][]> {
  if (mediaType === CSV) return parse(file, { delimiter, bom: true, relax_column_count: true });
  return read(Object, XLSX, file, { converters: [new XlsxConverter({ header: false })] });
}

test('each row is accepted or reported on its line, and the rejected file mends the rest', async () => {
  const property = fc.asyncProperty(tables, async (table) => {
    const { hasSecret, order, source, target, chunkSize } = table;
    const type = hasSecret ? KeyedProduct : Product;
    const { records, grid } = spoil(table);
    const isInvalid = ({ isRagged, spoiled }: any) => isRagged || spoiled.length > 0;
    const valid = records.filter((record) => !isInvalid(record));
    const rejected = records.filter((record) => isInvalid(record) || record.isTaken);

    const text = source === XLSX ? '' : csvOf(grid, source);
    const chunks = text.match(new RegExp(`.{1,${chunkSize}}`, 'gsu')) ?? [];
    const takenLines = valid.filter(({ isTaken }) => isTaken).map(({ line }) => line);
    const { values, lines, report, fileAs } = await load(
      type,
      source === XLSX ? XLSX : CSV,
      source === XLSX ? sheetOf(grid) : chunked(chunks),
      { each: (row) => takenLines.includes(row.line) && row.reject({ message: 'Taken.' }) },
    );

    expect(values).toEqual(valid.map(({ value }) => value));
    expect(lines).toEqual(valid.map(({ line }) => line));
    expect(report.rows.map(({ line }) => line)).toEqual(rejected.map(({ line }) => line));
    expect(report.accepted + report.rejected).toBe(records.length);
    for (const [index, { isRagged, spoiled }] of rejected.entries()) {
      const columns = report.rows[index].errors.flatMap(({ column }) => column ?? []);
      expect(columns.sort()).toEqual(isRagged ? [] : spoiled.toSorted());
    }

    const unmended = await load(type, target, fileAs(target));
    const validSkus = valid.map(({ value }) => value.sku);
    expect(unmended.report.accepted + unmended.report.rejected).toBe(rejected.length);
    expect(validSkus).toEqual(expect.arrayContaining(unmended.values.map(({ sku }) => sku)));

    const delimiter = source === XLSX ? ',' : source;
    const [header, ...fileRows] = await gridOf(await fileAs(target), target, delimiter);
    expect(header).toEqual([...order, 'Problem']);
    expect(JSON.stringify([report, fileRows])).not.toContain('SECRET');

    // A person types only the cells that are marked or secret, and a ragged row anew.
    const mendedRows = fileRows.map((cells, index) => {
      const { value, isRagged, spoiled } = rejected[index];
      const mended = order.map((field, position) => {
        const isTyped = isRagged || field === 'key' || spoiled.includes(field);
        const wasHidden = hasSecret && field === 'name' && cells[position] === '';
        if (!isTyped && !wasHidden) return cells[position];
        return target === CSV ? String(value[field]).replace(/^(?='*[=+\-@])/, "'") : value[field];
      });
      // A ragged row may be right as it was padded, which emptying its problem confirms.
      return [...mended, isRagged ? '' : cells.at(-1)];
    });
    const mendedFile =
      target === CSV
        ? stringify([header, ...mendedRows], { delimiter, quoted_string: true })
        : sheetOf([header, ...mendedRows]);

    const again = await load(type, target, mendedFile);
    expect(again.report).toMatchObject({ rejected: 0, warnings: [] });
    expect(again.values).toEqual(rejected.map(({ value }) => value));
  });
  await fc.assert(property, RUNS);
});

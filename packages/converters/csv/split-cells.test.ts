import fc from 'fast-check';
import { RUNS } from '#test/generated';
import { RecordFramer } from './record-framer';
import { splitCells, splitQuickly } from './split-cells';

const limits = { body: 1e6, stream: 1e6, record: 1e6, depth: 64, fields: 100 };
const cell = fc.oneof(
  fc.constantFrom(
    '',
    'a',
    'é😀',
    '""',
    '"a"',
    '"a,;b"',
    '"a""b"',
    '""""',
    '"a\r\nb"',
    ' a',
    '"a" ',
    'a"b',
    '\uFEFFa',
    '\0',
  ),
  fc.string({ unit: fc.constantFrom(...'a ",;\t\n'), maxLength: 3 }),
);

test('rows that are split without csv-parse have the cells that it gives', () => {
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 14 });
  fc.assert(
    fc.property(
      rows,
      fc.constantFrom(',', ';', '\t'),
      fc.boolean(),
      fc.boolean(),
      (table, delimiter, trim, quote) => {
        const framer = new RecordFramer(delimiter, trim, limits, quote);
        framer.push(table.map((cells) => cells.join(delimiter)).join('\r\n'));
        framer.end();
        expect(splitQuickly(framer.records, delimiter, quote)).toEqual(
          splitCells(framer.records, delimiter, quote),
        );
      },
    ),
    RUNS,
  );
});

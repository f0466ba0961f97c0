import fc from 'fast-check';
import { RUNS } from '#test/generated';
import { RecordFramer } from './record-framer';

test('tidy rows are framed as the scan would frame them', () => {
  const cell = fc.constantFrom(
    '',
    'a',
    'a b',
    '"a,;"',
    '""',
    ' a',
    'a\u00a0',
    '"a""b"',
    '"a\nb"',
    '12"',
    '"a" ',
    '"',
  );
  const row = fc.tuple(
    fc.array(cell, { minLength: 1, maxLength: 3 }),
    fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
  );
  const limits = { body: 1e6, stream: 1e6, record: 12, depth: 64, fields: 1000 };
  fc.assert(
    fc.property(
      fc.constantFrom(',', '\t', '|', ' '),
      fc.boolean(),
      fc.array(row),
      (delimiter, trim, rows) => {
        const lines = rows.map(([cells, end]) => cells.join(delimiter) + end);
        const text = `a${delimiter}b\n`.repeat(9) + lines.join('');
        // A character at a time, no row is ever seen whole.
        const [whole, scanned] = [[text], [...text]].map((chunks) => {
          const framer = new RecordFramer(delimiter, trim, limits);
          for (const chunk of chunks) framer.push(chunk);
          framer.end();
          return { records: framer.records, line: framer.failure?.errors[0]?.line };
        });
        expect(whole).toEqual(scanned);
      },
    ),
    RUNS,
  );
});

// Reads and writes a workbook of 100,000 rows, by turns with exceljs. Each run has a process of its own.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ExcelJS from 'exceljs';
import { Edition } from '../dist/examples/bookcase/models.js';
import { createCodec } from '../dist/packages/conneg/index.js';
import { XlsxConverter } from '../dist/packages/xlsx/index.js';
import { editions } from './records.mjs';
import { median, report } from './report.mjs';

const [COUNT, ROUNDS] = [100_000, 5];
const converter = new XlsxConverter();
const [XLSX] = converter.mediaTypes;
const codec = createCodec([Edition], { converters: [converter] });
const KEYS = ['isbn', 'title', 'price', 'published', 'inPrint'];

const WORK = {
  read: {
    conneg: (file) => codec.read(file, XLSX),
    async exceljs(file) {
      const [sheet] = (await new ExcelJS.Workbook().xlsx.load(file)).worksheets;
      return sheet
        .getSheetValues()
        .slice(2)
        .map((cells) => Object.fromEntries(KEYS.map((key, index) => [key, cells[index + 1]])));
    },
  },
  write: {
    conneg: async (rows) => (await codec.write(rows, XLSX)).content,
    exceljs(rows) {
      const book = new ExcelJS.Workbook();
      const sheet = book.addWorksheet('Editions');
      sheet.columns = KEYS.map((key) => ({ header: key, key }));
      sheet.addRows(rows);
      return book.xlsx.writeBuffer();
    },
  },
};

const [job, library, path] = process.argv.slice(2);
if (job) {
  const input = job === 'read' ? readFileSync(path) : editions(COUNT);
  const start = performance.now();
  const result = await WORK[job][library](input);
  const seconds = (performance.now() - start) / 1000;
  const megabytes = process.resourceUsage().maxRSS / 1000;
  const rows = job === 'read' ? result : await codec.read(result, XLSX);
  assert.deepEqual({ ...rows.at(-1) }, editions(COUNT).at(-1));
  console.log(JSON.stringify({ seconds, megabytes }));
} else {
  // As Excel does, exceljs writes shared strings, so both read its file.
  const folder = mkdtempSync(join(tmpdir(), 'conneg-bench-'));
  const file = join(folder, 'editions.xlsx');
  writeFileSync(file, await WORK.write.exceljs(editions(COUNT)));
  const run = (...args) =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...args, file]));
  const rows = Object.keys(WORK).map((work) => {
    const rounds = Array.from({ length: ROUNDS }, () => [
      run(work, 'conneg'),
      run(work, 'exceljs'),
    ]);
    const ratios = rounds.map(([ours, theirs]) => theirs.seconds / ours.seconds);
    const cost = (side) =>
      `${median(rounds.map((each) => each[side].seconds)).toFixed(2)} s, ${median(rounds.map((each) => each[side].megabytes)).toFixed(0)} MB`;
    return [
      work,
      `${median(ratios).toFixed(1)}×`,
      `${Math.min(...ratios).toFixed(1)}–${Math.max(...ratios).toFixed(1)}`,
      cost(0),
      cost(1),
    ];
  });
  rmSync(folder, { recursive: true });
  report(`A workbook of ${COUNT} rows: the median of ${ROUNDS} rounds`, [
    ['Work', 'Speed over exceljs', 'Range', 'conneg', 'exceljs'],
    ...rows,
  ]);
}

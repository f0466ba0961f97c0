// What the costliest bodies of the default size take, each sent to a new server. Usage: worst.mjs [PATTERN OF NAMES]
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { createCodec } from '../dist/packages/conneg/index.js';
import { XlsxConverter } from '../dist/packages/xlsx/index.js';
import { report } from './report.mjs';
import { startServer } from './start-server.mjs';

const SIZE = Number(process.env.SIZE ?? 1e7);
const [JSON_TYPE, NDJSON, CSV, XML] = ['application/json', 'application/x-ndjson', 'text/csv', 'application/xml'];
const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const BOOK = '{"isbn":"9780000000019","title":"A Field Guide to Tides"}';
const LETTERS = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];
const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n';

const fill = (start, piece, end = '', size = SIZE) =>
  start + piece.repeat((size - start.length - end.length) / piece.length) + end;
const keys = (piece) =>
  Array.from({ length: SIZE / (piece('12345').length + 1) }, (_, n) => piece(`k${n.toString(36)}`)).join('');
const wide = `${Array.from({ length: 1000 }, (_, n) => `c${n}`)}\n`;

async function workbook(row) {
  const codec = createCodec([Object], { converters: [new XlsxConverter()] });
  return (await codec.write(Array(SIZE / 20).fill(row), XLSX)).content;
}

/** The route, the media type, and what makes the body. */
const BODIES = {
  'JSON: books': ['books', JSON_TYPE, () => fill('[', `${BOOK},`, `${BOOK}]`)],
  'JSON: a million objects': ['object', JSON_TYPE, () => fill('[', '{"a":0.5},', '{}]')],
  'JSON: wrong items on many lines': ['books', JSON_TYPE, () => fill('[\n', '1,', '\n1]')],
  'JSON: a million keys': ['numbers', JSON_TYPE, () => `{\n${keys((key) => `"${key}":1,`)}"z":"x"}`],
  'JSON: big integers': ['big-integers', JSON_TYPE, () => fill('[', '11,', '1]')],
  'JSON: faults in a schema': ['schema-envelope', JSON_TYPE, () => fill('{"rows":[', '{"a":100},', '{}]}')],
  "JSON: faults in a schema's record": ['schema-record', JSON_TYPE, () => `{${keys((key) => `"${key}":1,`)}"z":1}`],
  'NDJSON: tiny lines': ['objects', NDJSON, () => fill('', '{"a":0.5}\n')],
  'CSV: a million rows': ['books', CSV, () => fill('isbn,title\n', '1234,abcd\n')],
  'CSV: a million rows in a schema': ['schema-list', CSV, () => fill('isbn,title,shelf\n', '123,abc,1\n')],
  'CSV: faults in a schema': ['schema-list', CSV, () => fill('isbn,title,shelf\n', ',,1234567\n')],
  'CSV: wide untyped rows': ['objects', CSV, () => fill(wide, `1${','.repeat(999)}\n`)],
  'CSV: padded and escaped cells': ['books', CSV, () => fill('isbn,title\n', '1, "a""b"\n')],
  'CSV: rows for one object': ['book', CSV, () => fill('isbn,title\n', '1,a\n')],
  'XML: tiny items': ['books', XML, () => fill('<l>', '<b isbn="1" title="a"/>', '</l>')],
  'XML: a million elements': ['object', XML, () => fill('<l>', '<a><b>1234567</b></a>', '</l>')],
  'XML: attributes': [
    'object',
    XML,
    () => fill('<l>', `<a ${LETTERS.map((name) => `${name}=""`).join(' ')}/>`, '</l>'),
  ],
  'XML: one long attribute': ['book', XML, () => fill('<b isbn="1" title="', 'a&amp;\t', '"/>')],
  'XML: one long tag': ['object', XML, () => fill('<b', '\t', '/>')],
  'XML: references': ['book', XML, () => fill('<b isbn="1"><title>', '&lt;', '</title></b>')],
  'Workbook: 500,000 rows': ['books', XLSX, () => workbook({ isbn: '1', title: 'a' })],
  'Workbook: faults in a schema': ['schema-list', XLSX, () => workbook({ isbn: '', title: '', shelf: 1 })],
  'Form: objects in a field': ['form', 'application/x-www-form-urlencoded', () => fill('books=[', '{},', '{}]')],
  'Form: spaces and escapes': ['form', 'application/x-www-form-urlencoded', () => fill('books=', '+%')],
  'Upload: a million rows': [
    'upload',
    'multipart/form-data; boundary=b',
    () => fill(`${PART}isbn,title\n`, '1234,abcd\n', '\r\n--b--'),
  ],
};

async function attempt(path, type, body) {
  const server = await startServer('every-type', 0, ['--max-old-space-size=256']);
  const ping = () => fetch(server.url).then((response) => response.arrayBuffer());
  const request = {
    method: 'POST',
    headers: { 'content-type': type, 'content-encoding': 'gzip' },
    body: gzipSync(body),
  };
  await ping();
  const before = await server.ask('cpu');
  let status;
  const answer = fetch(`${server.url}/${path}`, request).then((response) => (status = response.status));
  let stall = 0;
  while (status === undefined) {
    const start = performance.now();
    await Promise.race([ping(), answer]);
    stall = Math.max(stall, performance.now() - start);
    await sleep(5);
  }
  const [cpu, peak] = [(await server.ask('cpu')) - before, await server.ask('peakBytes')];
  await server.stop();
  return [status, (cpu / 1e6).toFixed(1), stall.toFixed(0), (peak / 1e6).toFixed(0)];
}

const rows = [['Body', 'Status', 'CPU, s', 'Longest wait of others, ms', 'Peak memory, MB']];
for (const [name, [path, type, make]] of Object.entries(BODIES)) {
  if (!new RegExp(process.argv[2] ?? '').test(name)) continue;
  console.error(`${name}…`);
  rows.push([name, ...(await attempt(path, type, await make()))]);
}
report(`Bodies of ${SIZE.toLocaleString('en')} bytes, on a heap of 256 MB`, rows);

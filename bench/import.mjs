// What an import costs: its CPU beside `streamOf`, its memory, and a file that is all bad.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { Edition } from '../dist/examples/bookcase/models.js';
import { createCodec } from '../dist/packages/conneg/index.js';
import { XlsxConverter } from '../dist/packages/xlsx/index.js';
import { editions } from './records.mjs';
import { median, report } from './report.mjs';
import { startServer } from './start-server.mjs';

const CSV = 'text/csv';
const TYPES = {
  CSV,
  NDJSON: 'application/x-ndjson',
  JSON: 'application/json',
  XML: 'application/xml',
  Workbook: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};
const ROUNDS = 9;
const WARM_UP_ROUNDS = 2;

async function post(server, path, type, body) {
  const upload = request(server.url + path, { method: 'POST', headers: { 'content-type': type } });
  // A server that refuses the file may close the connection before all of it is sent.
  upload.on('error', () => {}).end(body);
  const [response] = await once(upload, 'response');
  return json(response);
}

function csvOf(count, isBad) {
  const lines = editions(count).map(({ isbn, title, price, published, inPrint }, n) => {
    const day = published.toISOString().slice(0, 10);
    return `${isbn},"${title}",${isBad(n) ? 'on request' : price},${day},${inPrint}\r\n`;
  });
  return Buffer.from(`isbn,title,price,published,inPrint\r\n${lines.join('')}`);
}

async function cpuRatios(type) {
  const codec = createCodec([Edition], { converters: [new XlsxConverter()] });
  const { content } = await codec.write(editions(100_000), type);
  const server = await startServer('imports');

  async function cpuOf(path) {
    await server.ask('heapBytes');
    const before = await server.ask('cpu');
    assert.equal((await post(server, path, type, content)).accepted, 100_000);
    return (await server.ask('cpu')) - before;
  }

  const ratios = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const ratio = (await cpuOf('/import')) / (await cpuOf('/stream'));
    if (round >= 0) ratios.push(ratio);
  }
  await server.stop();
  return ratios;
}

async function peakMegabytes(count) {
  const body = csvOf(count, (n) => n % 100 === 50);
  const server = await startServer('imports');
  const { accepted, rows } = await post(server, '/import', CSV, body);
  assert.deepEqual([accepted, rows.length], [count * 0.99, count * 0.01]);

  const peak = (await server.ask('peakBytes')) / 1e6;
  await server.stop();
  return peak;
}

/** The CPU over that of a clean file of the same length, and the peak memory. */
async function allBad(path, files) {
  const server = await startServer('imports', 0, ['--max-old-space-size=256']);
  const start = await server.ask('cpu');
  assert.equal((await post(server, path, CSV, files.bad)).code, 'too-many-rejected');
  const refused = await server.ask('cpu');
  const peak = (await server.ask('peakBytes')) / 1e6;

  await post(server, path, CSV, files.clean);
  const ratio = (refused - start) / ((await server.ask('cpu')) - refused);
  await server.stop();
  return [`${ratio.toFixed(2)}×`, peak.toFixed(0)];
}

const cpuRows = [['Format', 'importOf over streamOf']];
for (const [format, type] of Object.entries(TYPES)) {
  const ratios = await cpuRatios(type);
  const range = `${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)}`;
  cpuRows.push([format, `${median(ratios).toFixed(2)}× (${range})`]);
}
report('CPU for a clean file of 100,000 records', cpuRows);

const [few, many] = [await peakMegabytes(100_000), await peakMegabytes(1_000_000)];
report("The server's peak resident memory for CSV with 1% bad rows, in MB", [
  ['100,000 rows', '1,000,000 rows', 'Growth'],
  [few, many, many - few].map((megabytes) => megabytes.toFixed(0)),
]);

const files = { bad: csvOf(1_000_000, () => true), clean: csvOf(1_000_000, () => false) };
report('1,000,000 bad rows of CSV, on a heap of 256 MB', [
  ['maxRejected', 'CPU over a clean file', 'Peak memory in MB'],
  ['10,000', ...(await allBad('/import', files))],
  ['Infinity', ...(await allBad('/unbounded', files))],
]);

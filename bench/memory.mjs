// The peak memory of a new server that streams records out and, at the same time, reads them back in.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get, request } from 'node:http';
import { buffer, json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { report } from './report.mjs';
import { startServer } from './start-server.mjs';

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const TYPES = {
  CSV: 'text/csv',
  NDJSON: 'application/x-ndjson',
  JSON: 'application/json',
  XML: 'application/xml',
  Workbook: XLSX,
};
const ALLOWED_MB = 50;

/** Reads nothing for three seconds, in which a server that ignored back-pressure would write everything. Then 4 MB/s. */
async function* slowly(chunks) {
  await sleep(3000);
  for await (const chunk of chunks) {
    yield chunk;
    await sleep(chunk.length / 4000);
  }
}

/** As the last part of a form. */
async function* inForm(type, chunks) {
  yield `--edge\r\nContent-Disposition: form-data; name="file"; filename="a"\r\nContent-Type: ${type}\r\n\r\n`;
  yield* chunks;
  yield '\r\n--edge--\r\n';
}

async function sendBack(server, download, type, count, client) {
  const [path, label] =
    client === 'form' ? ['upload', 'multipart/form-data; boundary=edge'] : ['summary', type];
  const upload = request(`${server.url}/catalog/${path}`, {
    method: 'POST',
    headers: { 'content-type': label },
  });
  const source =
    client === 'form' ? inForm(type, download) : client === 'slow' ? slowly(download) : download;
  const [[answer]] = await Promise.all([once(upload, 'response'), pipeline(source, upload)]);
  assert.equal((await json(answer)).count, count);
}

async function peakMegabytes(type, count, client) {
  const server = await startServer('create-app');
  const [download] = await once(
    get(`${server.url}/catalog/sample?count=${count}`, { headers: { accept: type } }),
    'response',
  );
  // A workbook is read from its end, so it can only stream out.
  if (type === XLSX)
    assert.ok((await buffer(client === 'slow' ? slowly(download) : download)).length > count * 10);
  else await sendBack(server, download, type, count, client);
  const peak = (await server.ask('peakBytes')) / 1e6;
  await server.stop();
  return peak;
}

const rows = [['Format', 'Client', '100,000 records', '1,000,000 records', 'Growth', 'Ratio']];
for (const [format, type] of Object.entries(TYPES)) {
  for (const client of ['fast', 'slow', ...(format === 'CSV' ? ['form'] : [])]) {
    if (!`${format} ${client}`.includes(process.argv[2] ?? '')) continue;
    console.error(`${format}, ${client} client…`);
    const few = await peakMegabytes(type, 100_000, client);
    const many = await peakMegabytes(type, 1_000_000, client);
    const growth = `${(many - few).toFixed(0)}${many - few > ALLOWED_MB ? ' (missed)' : ''}`;
    rows.push([
      format,
      client,
      few.toFixed(0),
      many.toFixed(0),
      growth,
      `${(many / few).toFixed(2)}×`,
    ]);
  }
}
report("The server's peak resident memory, in MB", rows);

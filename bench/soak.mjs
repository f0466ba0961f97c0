// Good, bad and abandoned requests for a while, and then close() under load. Usage: soak.mjs [SECONDS]
import assert from 'node:assert/strict';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { report } from './report.mjs';
import { startServer } from './start-server.mjs';

const SECONDS = Number(process.argv[2] ?? 60);
const [PHASES, CLIENTS] = [6, 24];
const CSV = { 'content-type': 'text/csv' };
const ROWS = `isbn,title\n${'0019,Tides\n'.repeat(300)}`;
const GZIPPED = gzipSync(ROWS);

// Each takes a number that differs for every request, so that no cache keyed by a header can settle.
const GOOD = [
  (n) => ({
    status: 200,
    path: '/bookcase',
    headers: { accept: `application/x-${n}, application/xml;q=0.5` },
  }),
  (n) => ({
    status: 204,
    path: '/bookcase',
    method: 'PUT',
    headers: { 'content-type': `text/csv;n=${n}` },
    body: ROWS,
  }),
  () => ({ status: 200, path: '/catalog/sample?count=3000&format=ndjson' }),
  () => ({
    status: 200,
    path: '/catalog/summary',
    method: 'POST',
    headers: CSV,
    body: ROWS,
    pause: true,
  }),
];
const BAD = [
  (n) => ({ status: 404, path: `/nowhere/${n}` }),
  (n) => ({ status: 406, path: '/bookcase', headers: { accept: `image/x-${n}` } }),
  (n) => ({
    status: 415,
    path: '/bookcase',
    method: 'PUT',
    headers: { 'content-type': `a/b-${n}` },
    body: ROWS,
  }),
  () => ({
    status: 400,
    path: '/catalog/summary',
    method: 'POST',
    headers: CSV,
    body: `${ROWS}1,"a"b\n${ROWS}`,
  }),
  () => ({
    status: 400,
    path: '/catalog',
    method: 'PUT',
    headers: { 'content-type': 'text/xml' },
    body: '<a><b></a>',
  }),
  () => ({
    status: 413,
    path: '/catalog',
    method: 'PUT',
    headers: CSV,
    body: ROWS + 'x'.repeat(1.2e6),
  }),
];
const ABANDONED = [
  () => ({ leave: true, path: '/catalog/sample?count=100000000&format=csv' }),
  () => ({ leave: true, path: '/catalog/summary', method: 'POST', headers: CSV, body: ROWS }),
  () => ({
    leave: true,
    path: '/catalog',
    method: 'PUT',
    headers: { ...CSV, 'content-encoding': 'gzip' },
    body: GZIPPED,
  }),
];

const server = await startServer('create-app');

/** Resolves to the status of a complete response, or to the code of what broke it. */
function send({ path, method, headers, body, pause, leave }, agent) {
  return new Promise((resolve) => {
    const outgoing = request(server.url + path, { method, headers, agent }, (incoming) => {
      incoming
        .on('error', (error) => resolve(error.code))
        .on('end', () => resolve(incoming.statusCode));
      incoming.resume();
    }).on('error', (error) => resolve(error.code));
    if (!body || !(pause || leave)) outgoing.end(body);
    else outgoing.write(body.slice(0, body.length / 2));
    if (pause) setTimeout(() => outgoing.end(body.slice(body.length / 2)), 20);
    if (leave) setTimeout(() => outgoing.destroy(), 20);
  });
}

let sent = 0;
/** Keeps the clients busy until `judge` returns false. */
async function load(kinds, judge) {
  const agent = new Agent({ keepAlive: true });
  const client = async () => {
    for (let going = true; going;) {
      const wanted = kinds[++sent % kinds.length](sent);
      going = judge(wanted, await send(wanted, agent));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  agent.destroy();
}

const rows = [['Requests so far', 'Heap after collection, MB', 'Open sockets']];
for (let phase = 0; phase < PHASES; phase++) {
  const end = Date.now() + (SECONDS * 1000) / PHASES;
  await load([...GOOD, ...BAD, ...ABANDONED], (wanted, outcome) => {
    if (!wanted.leave) assert.equal(outcome, wanted.status, wanted.path);
    return Date.now() < end;
  });
  await sleep(500);
  rows.push([
    sent,
    ((await server.ask('heapBytes')) / 1e6).toFixed(1),
    await server.ask('sockets'),
  ]);
}
report(`A soak of ${SECONDS} s with ${CLIENTS} clients`, rows);
assert.ok(
  rows.slice(1).every(([, , sockets]) => sockets === 0),
  'a socket has leaked',
);

let answered = 0;
await Promise.all([
  sleep(1000).then(() => server.ask('close')),
  load(GOOD, (wanted, outcome) => {
    if (outcome === 'ECONNREFUSED') return false;
    assert.equal(outcome, wanted.status, `close() cut off ${wanted.path}`);
    return ++answered > 0;
  }),
]);
assert.deepEqual(await server.ask('logged'), []);
console.log(
  `\nclose() under load: ${answered} requests answered whole, none cut off. No error was logged.`,
);
await server.stop();

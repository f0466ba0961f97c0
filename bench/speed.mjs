// Server CPU for each request, with every server taking turns at the same work. Usage: speed.mjs [PART OF A CASE'S NAME]
import assert from 'node:assert/strict';
import autocannon from 'autocannon';
import { report } from './report.mjs';
import { writers } from './servers/formats.mjs';
import { startServer } from './start-server.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 21);
/** The server CPU that one turn should take, in microseconds. */
const TURN = 150_000;
const CONNECTIONS = 32;
const SERVERS = ['create-app', 'create-router', 'express', 'nest', 'fastify', 'node-http'];
const TYPES = { JSON: 'application/json', CSV: 'text/csv', XML: 'application/xml' };

/** The last is the target: requests per CPU-second under createApp, over hand-written Express. */
const CASES = [
  ['GET', 'JSON', 2, 2.5],
  ['PUT', 'JSON', 2, 2.5],
  ['GET', 'JSON', 1000, 1.2],
  ['GET', 'CSV', 1000, 1.8],
  ['GET', 'XML', 1000, 3],
  ['PUT', 'JSON', 1000, 1],
  ['PUT', 'CSV', 1000, 1.2],
  ['PUT', 'XML', 1000, 1],
].map(([method, format, count, target]) => ({
  name: `${method} ${format}, ${count} books`,
  method,
  type: TYPES[format],
  books: Array.from({ length: count }, (_, n) => ({
    isbn: String(9780000000000 + n),
    title: n % 10 === 9 ? `Salt & Rope, volume ${n}` : `A Field Guide to Tides ${n}`,
  })),
  target,
}));

/** Leaves the case's books in the server, once it has shown that it reads, writes and refuses as the others do. */
async function prepare({ name, url }, { type, books }) {
  const put = (list) =>
    fetch(`${url}/bookcase`, { method: 'PUT', headers: { 'content-type': type }, body: writers[type](list) });
  assert.equal((await put(books)).status, 204, name);
  assert.equal((await put([...books, { isbn: '1', title: '' }])).status, 400, name);
  for (const accept of new Set([type, TYPES.JSON])) {
    const response = await fetch(`${url}/bookcase`, { headers: { accept } });
    assert.equal(await response.text(), writers[accept](books), name);
  }
}

/** Microseconds of the server's CPU for each request. */
async function measure(server, { method, type, books }, amount) {
  const request =
    method === 'GET'
      ? { headers: { accept: type } }
      : { headers: { 'content-type': type }, body: writers[type](books) };
  const load = { url: `${server.url}/bookcase`, method, amount, connections: CONNECTIONS, sampleInt: 20, ...request };
  const before = await server.ask('cpu');
  assert.equal((await autocannon(load))['2xx'], amount, server.name);
  return ((await server.ask('cpu')) - before) / amount;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const servers = await Promise.all(SERVERS.map(startServer));
const costs = [['Work', ...SERVERS]];
const ratios = [
  ['Work', 'createApp / Express', 'Middle half', 'Target', 'createRouter / Express', 'createApp / NestJS'],
];
for (const work of CASES.filter(({ name }) => name.includes(process.argv[2] ?? ''))) {
  console.error(`${work.name}…`);
  const taking = servers.filter(({ name }) => name !== 'nest' || work.type === TYPES.JSON);
  const turns = new Map(taking.map(({ name }) => [name, []]));
  const amounts = new Map();
  for (const server of taking) {
    await prepare(server, work);
    // These turns warm the server up, and find how many requests fill one.
    let amount = CONNECTIONS;
    for (let turn = 0; turn < 8; turn++) {
      amount = Math.max(CONNECTIONS, Math.round(TURN / (await measure(server, work, amount))));
    }
    amounts.set(server, amount);
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const server of taking) turns.get(server.name).push(await measure(server, work, amounts.get(server)));
  }
  const over = (ours, peer) => turns.get(peer).map((cost, round) => cost / turns.get(ours)[round]);
  const times = (ours, peer) => (turns.has(peer) ? `${median(over(ours, peer)).toFixed(2)}×` : '');
  const each = over('create-app', 'express').sort((a, b) => a - b);
  costs.push([work.name, ...SERVERS.map((name) => (turns.has(name) ? median(turns.get(name)).toFixed(0) : ''))]);
  ratios.push([
    work.name,
    times('create-app', 'express'),
    `${each[ROUNDS >> 2].toFixed(2)}–${each.at(-1 - (ROUNDS >> 2)).toFixed(2)}`,
    `${work.target}×${median(each) < work.target ? ' (missed)' : ''}`,
    times('create-router', 'express') + (median(over('create-router', 'express')) < 1 ? ' (missed)' : ''),
    times('create-app', 'nest'),
  ]);
}
await Promise.all(servers.map((server) => server.stop()));
report(`Server CPU for each request, in µs: the median of ${ROUNDS} turns`, costs);
report('Requests per CPU-second, as ratios within each round: their median', ratios);

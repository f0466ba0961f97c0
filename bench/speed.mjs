// Server CPU for each request, with every server taking turns at the same work. Usage: speed.mjs [PATTERN OF CASES' NAMES]
import assert from 'node:assert/strict';
import autocannon from 'autocannon';
import { books, editions } from './records.mjs';
import { median, report } from './report.mjs';
import { extraPaths, resources } from './servers/formats.mjs';
import { startServer } from './start-server.mjs';

/** How well V8 compiles a server differs from process to process, so all is done several times, in new ones. */
const LAUNCHES = Number(process.env.LAUNCHES ?? 3);
const ROUNDS = Number(process.env.ROUNDS ?? 6);
/** The server CPU that one turn should take, in microseconds. */
const TURN = 100_000;
/** A case's cost falls until V8 has seen some thousands of its requests, or so much CPU of a costly one. */
const WARM_UP = { small: 20_000, large: 3500, cpu: 3_500_000 };
const CONNECTIONS = 16;
const SERVERS = (process.env.SERVERS ?? 'create-app,fastify,create-router,express,nest').split(',');
const TYPES = { JSON: 'application/json', CSV: 'text/csv', XML: 'application/xml' };

function casesOf(format, noun, records) {
  const path = noun === 'books' ? '/bookcase' : '/catalog';
  const name = `${format}, ${records.length.toLocaleString('en')} ${noun}`;
  return ['GET', 'PUT'].map((method) => ({
    name: `${method} ${name}`,
    method,
    type: TYPES[format],
    path,
    records,
  }));
}

const [small, smallPut] = casesOf('JSON', 'books', books(2));
const CASES = [
  { ...small, withNest: true },
  { ...smallPut, withNest: true },
  { ...small, name: 'GET JSON, the last of 500 routes', routes: 500 },
  ...Object.keys(TYPES).flatMap((format) => [
    ...casesOf(format, 'books', books(1000)),
    ...casesOf(format, 'editions', editions(1000)),
  ]),
];

/** The catalog's CSV is as Excel saves it. */
function bodyOf({ path, type }, records) {
  const text = resources[path].writers[type](records);
  if (path !== '/catalog' || type !== TYPES.CSV) return text;
  return `\uFEFF${text.replace(/(?:true|false)(?=\r)/g, (word) => word.toUpperCase())}`;
}

/** Leaves the case's records in the server, once it has shown that it reads, writes and refuses as the others do. */
async function prepare({ name, url }, work) {
  const { path, type, records } = work;
  const put = (list) =>
    fetch(url + path, {
      method: 'PUT',
      headers: { 'content-type': type },
      body: bodyOf(work, list),
    });
  assert.equal((await put(records)).status, 204, name);
  assert.equal((await put([...records, { isbn: '1', title: '' }])).status, 400, name);
  for (const accept of new Set([type, TYPES.JSON])) {
    const response = await fetch(url + path, { headers: { accept } });
    assert.equal(await response.text(), resources[path].writers[accept](records), name);
    assert.ok(response.headers.has('etag'), name);
  }
}

/** Gives the step that takes one turn, and tells the server's CPU for each request. */
async function warmUp(server, work) {
  const { method, type, routes } = work;
  const path = routes ? extraPaths(routes).at(-1).replace(':id', '7') : work.path;
  const request =
    method === 'GET'
      ? { headers: { accept: type } }
      : { headers: { 'content-type': type }, body: bodyOf(work, work.records) };
  let amount = CONNECTIONS;
  const turn = async () => {
    const before = await server.ask('cpu');
    const result = await autocannon({
      url: server.url + path,
      method,
      amount,
      connections: CONNECTIONS,
      sampleInt: 10,
      ...request,
    });
    assert.equal(result['2xx'], amount, server.name);
    return ((await server.ask('cpu')) - before) / amount;
  };
  await prepare(server, work);
  const enough = work.records.length < 10 ? WARM_UP.small : WARM_UP.large;
  for (let sent = 0, spent = 0; sent < enough && spent < WARM_UP.cpu;) {
    const cost = await turn();
    sent += amount;
    spent += amount * cost;
    amount = Math.max(CONNECTIONS, Math.round(TURN / cost));
  }
  return turn;
}

/** Each server's microseconds for a request. It is the mean of its turns, so that every garbage collection counts. */
async function measure(servers, work) {
  const turns = [];
  for (const server of servers) turns.push(await warmUp(server, work));
  const costs = Object.fromEntries(servers.map(({ name }) => [name, 0]));
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, { name }] of servers.entries())
      costs[name] += (await turns[index]()) / ROUNDS;
  return costs;
}

/** One set of servers does all the cases that have the same routes, as an app has mixed work. */
async function launch(cases) {
  const results = new Map();
  for (const routes of new Set(cases.map((work) => work.routes))) {
    const servers = await Promise.all(SERVERS.map((name) => startServer(name, routes)));
    for (const work of cases.filter((each) => each.routes === routes)) {
      console.error(`${work.name}…`);
      results.set(
        work,
        await measure(
          servers.filter(({ name }) => name !== 'nest' || work.withNest),
          work,
        ),
      );
    }
    await Promise.all(servers.map((server) => server.stop()));
  }
  return results;
}

function ratio(launches, ours, peer) {
  const each = launches.map((costs) => costs[peer] / costs[ours]).sort((a, b) => a - b);
  return Number.isNaN(each[0])
    ? ''
    : `${median(each).toFixed(2)}× (${each[0].toFixed(2)}–${each.at(-1).toFixed(2)})`;
}

const PAIRS = [
  ['create-app', 'fastify'],
  ['create-app', 'express'],
  ['create-router', 'express'],
  ['create-app', 'nest'],
];
const costs = [['Work', ...SERVERS]];
const ratios = [['Work', ...PAIRS.map((pair) => pair.join(' / '))]];
const cases = CASES.filter(({ name }) => new RegExp(process.argv[2] ?? '').test(name));
const results = [];
while (results.length < LAUNCHES) results.push(await launch(cases));
for (const work of cases) {
  const launches = results.map((each) => each.get(work));
  costs.push([
    work.name,
    ...SERVERS.map((name) => median(launches.map((each) => each[name]))?.toFixed(0) ?? ''),
  ]);
  ratios.push([work.name, ...PAIRS.map((pair) => ratio(launches, ...pair))]);
}
report(`Server CPU for each request, in µs: the median of ${LAUNCHES} launches`, costs);
report('Requests per CPU-second, as ratios within each launch: their median and range', ratios);

import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startExample } from '#test/processes';
import { startPostgres } from '#test/servers';
import { connect, type Database } from '../../examples/database';
import { IMPORT_BATCH_SIZE } from '../../examples/shop/catalog';

jest.setTimeout(120_000);

const headers = { 'content-type': 'text/csv' };
const SKUS = Array.from({ length: IMPORT_BATCH_SIZE * 1.5 }, (_, n) => `P-${n}`);

const csvOf = (skus: string[]) =>
  ['sku,name,supplier,price,stock\n', ...skus.map((sku) => `${sku},Pen,ACME,1,1\n`)].join('');

let url: string;
let databaseUrl: string;

beforeEach(async () => {
  databaseUrl = await startPostgres();
  ({ url } = await startExample('shop', { DATABASE_URL: databaseUrl }));
  await load(['OLD']);
});

async function load(skus: string[], query = ''): Promise<any> {
  const init = { method: 'POST', headers, body: csvOf(skus) };
  return (await fetch(`${url}/products/import${query}`, init)).json();
}

async function skusInShop(): Promise<string[]> {
  const products: any = await (await fetch(`${url}/products`)).json();
  return products.map(({ sku }: any) => sku);
}

async function withDatabase<T>(work: (database: Database) => Promise<T>): Promise<T> {
  const database = await connect(databaseUrl);
  return work(database).finally(() => database.close());
}

/** Starts an upload, and waits until its first batch is inserted. `pid` is its connection's. */
function importHalfWay() {
  const upload = request(`${url}/products/import`, { method: 'POST', headers });
  upload.on('error', () => undefined).write(csvOf(SKUS));

  const sql = `SELECT pid FROM pg_stat_activity
               WHERE state = 'idle in transaction' AND query LIKE 'INSERT INTO products%'`;
  return withDatabase(async ({ query }) => {
    for (let tries = 0; tries < 2000; tries++) {
      const [waiting] = await query<{ pid: number }>(sql);
      if (waiting) return { upload, pid: waiting.pid };
      await sleep(20);
    }
    throw new Error('The first batch was never inserted.');
  });
}

/** An import waits for the one before it to end, so this sees whatever that one left. */
async function expectShopAsItWas() {
  expect(await load(SKUS, '?dryRun=true')).toMatchObject({ accepted: SKUS.length, rejected: 0 });
  expect(await skusInShop()).toEqual(['OLD']);
}

test('an upload that is cut off leaves the shop as it was, and holds up no reader', async () => {
  const { upload } = await importHalfWay();
  expect(await skusInShop()).toEqual(['OLD']);
  upload.destroy();
  await expectShopAsItWas();
});

test('a database connection that is lost half way leaves the shop as it was', async () => {
  const { upload, pid } = await importHalfWay();
  await withDatabase(({ query }) => query('SELECT pg_terminate_backend($1, 30000)', [pid]));

  const [response] = await once(upload.end(), 'response');
  expect(response.resume().statusCode).toBe(500);
  await expectShopAsItWas();
});

test('of two imports at once with the same SKUs in opposite orders, one finds them taken', async () => {
  const skus = SKUS.slice(0, 5000);
  const reports = await Promise.all([load(skus), load([...skus].reverse())]);

  expect(reports.map(({ accepted }) => accepted).sort()).toEqual([0, skus.length]);
  expect(reports.find(({ rejected }) => rejected).rows[0].errors[0].code).toBe('taken');
  expect(await skusInShop()).toHaveLength(skus.length + 1);
});

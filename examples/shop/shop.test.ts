import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { CSV_BODY, JSON_BODY, serve, until } from '#test/http';
import { readWorkbook, XLSX } from '#test/workbooks';
import type { Database, Query } from '../database';
import { shopOptions } from './app';
import { IMPORT_BATCH_SIZE } from './catalog';
import { openDatabase } from './database';

// PGlite takes seconds to start, so the tests share one.
let database: Database;
beforeAll(async () => (database = await openDatabase(undefined)), 120_000);
afterAll(() => database.close());
afterEach(() => database.query('TRUNCATE products'));

const HEADER = 'sku,name,supplier,price,stock';
const SAMPLE = readFileSync(join(__dirname, 'page/sample.csv'), 'utf8');

const csvOf = (...rows: string[]) => [HEADER, ...rows, ''].join('\r\n');
const goodRows = (count: number) => Array.from({ length: count }, (_, n) => `P-${n},Pen,ACME,1,1`);
const faultsOf = (report: any) =>
  report.rows.flatMap(({ line, errors }: any) =>
    errors.map(({ path, code }: any) => `${line} ${path} ${code}`),
  );

/** Serves the shop. `seen` counts the batches that it inserts, and the transactions that end. */
async function openShop() {
  const seen = { inserts: 0, ends: 0 };
  const watch =
    (query: Query): Query =>
    async <Row>(sql: string, values?: unknown[]) => {
      const rows = await query<Row>(sql, values);
      if (sql.startsWith('INSERT')) seen.inserts++;
      return rows;
    };
  const transaction: Database['transaction'] = (work, options) =>
    database.transaction((query) => work(watch(query)), options).finally(() => seen.ends++);

  const served = await serve(shopOptions({ ...database, transaction }));
  return {
    ...served,
    seen,
    load: (csv: string, query = '') => served.send(`POST /products/import${query}`, CSV_BODY, csv),
    skus: async () => (await served.send('GET /products')).json.map(({ sku }: any) => sku),
  };
}

function startUpload(url: string, csv: string) {
  const upload = request(`${url}/products/import`, { method: 'POST', headers: CSV_BODY });
  upload.on('error', () => undefined).write(csv);
  return upload;
}

function formOf(csv: string) {
  const form = new FormData();
  // This is the type that a browser on Windows gives a CSV file.
  form.append('file', new Blob([csv], { type: 'application/vnd.ms-excel' }), 'products.csv');
  return form;
}

describe('an import', () => {
  test("saves the sample's good rows, and reports the others", async () => {
    const { load, skus } = await openShop();
    const { json } = await load(SAMPLE);

    expect(json).toMatchObject({ accepted: 12, rejected: 4 });
    expect(json.warnings).toMatchObject([{ message: expect.stringContaining('Shelf') }]);
    expect(faultsOf(json)).toEqual([
      '4 price wrong-type',
      '7 supplier unknown-supplier',
      '11 sku repeated',
      '14 name min-length',
      '14 stock min',
    ]);
    expect(await skus()).toHaveLength(12);
  });

  test('gives the same report in a dry run, which saves nothing', async () => {
    const { load, skus } = await openShop();
    await load(csvOf('OLD,Ink,KELP,1,1'));
    const file = csvOf(...goodRows(IMPORT_BATCH_SIZE), 'P-0,Pen,ACME,1,1', 'OLD,Ink,NONE,1,1');

    const { json } = await load(file, '?dryRun=true');
    expect(faultsOf(json)).toEqual([
      `${IMPORT_BATCH_SIZE + 2} sku repeated`,
      `${IMPORT_BATCH_SIZE + 3} sku taken`,
      `${IMPORT_BATCH_SIZE + 3} supplier unknown-supplier`,
    ]);
    expect(await skus()).toEqual(['OLD']);

    expect((await load(file)).json).toEqual(json);
    expect(new Set(await skus()).size).toBe(IMPORT_BATCH_SIZE + 1);
  });

  test("leaves a rejected row's SKU free for a later row", async () => {
    const { load, skus } = await openShop();
    const { json } = await load(csvOf('A,Pen,NONE,1,1', 'A,Pen,ACME,1,1'));
    expect(faultsOf(json)).toEqual(['2 supplier unknown-supplier']);
    expect(await skus()).toEqual(['A']);
  });

  test("takes an upload, but not from another site's page", async () => {
    const { url, skus } = await openShop();
    const uploadFrom = (origin: string) =>
      fetch(`${url}/products/import`, {
        method: 'POST',
        headers: { origin },
        body: formOf(SAMPLE),
      });

    expect((await uploadFrom('https://other.example')).status).toBe(403);
    expect(await skus()).toEqual([]);
    expect(await (await uploadFrom(url)).json()).toMatchObject({ accepted: 12, rejected: 4 });
  });

  test('reads by the locale and the columns in its query', async () => {
    const { load, send } = await openShop();
    const file = 'sku;name;supplier;Preis;stock\nA;Pen;ACME;1.204,50;1.000\n';

    expect((await load(file)).json).toMatchObject({ code: 'missing-columns', missing: ['price'] });
    expect((await load(file, '?columns.price=Preis&locale=no_such')).status).toBe(400);
    await load(file, '?columns.price=Preis&locale=de-DE');
    expect((await send('GET /products')).json).toEqual([
      { sku: 'A', name: 'Pen', supplier: 'ACME', price: '1204.50', stock: 1000 },
    ]);
  });

  test('says "This can\'t be empty." of an empty cell, and never of a parameter', async () => {
    const { load } = await openShop();
    const emptyParameters = '?dryRun=&locale=&columns.price=';
    const { json } = await load(csvOf(',,,,1', 'A,Pen,ACME,1,'), '?locale=&columns.price=');

    const messages = json.rows.flatMap(({ errors }: any) =>
      errors.map((each: any) => each.message),
    );
    expect(messages).toEqual(Array(5).fill("This can't be empty."));
    expect((await load(csvOf('A,Pen,ACME,1,1'), emptyParameters)).json.accepted).toBe(1);
  });

  test('gives the rejected rows as a file that can be mended and sent again', async () => {
    const { load, skus } = await openShop();
    const { text } = await load(csvOf('A,Pen,ACME,1,1', 'B,Ink,ACME,free,1'), '?format=csv');
    expect((await load(text.replace('free', '2'))).json).toMatchObject({ accepted: 1, rows: [] });
    expect(await skus()).toEqual(['A', 'B']);
  });

  test("rejects the values that the database can't hold, and keeps the largest that it can", async () => {
    const { send } = await openShop();
    const largest = {
      sku: '😀'.repeat(40),
      name: `'); DROP TABLE products; -- "{\\}"`,
      supplier: 'ACME',
      price: '99999999.99',
      stock: 2 ** 31 - 1,
    };
    const spoilers = [
      { sku: 'a\0' },
      { name: '\0' },
      { supplier: '\0' },
      { sku: '\ud800' },
      { sku: 'x'.repeat(10_000) },
      { price: '100000000' },
      { price: '0.001' },
      { stock: 2 ** 31 },
    ];
    const body = JSON.stringify([...spoilers.map((each) => ({ ...largest, ...each })), largest]);

    const { json } = await send('POST /products/import', JSON_BODY, body);
    expect(json.rows.map(({ errors }: any) => errors[0].path)).toEqual(
      spoilers.flatMap(Object.keys),
    );
    expect(json.rows[0].errors[0].message).toContain('hidden character');
    expect((await send('GET /products')).json).toEqual([largest]);
  });

  test('holds up no other import while its first batch arrives', async () => {
    const { url, server, load, skus } = await openShop();
    const hasArrived = new Promise((resolve) => server.once('request', resolve));
    const slow = startUpload(url, csvOf('A,Pen,ACME,1,1', 'B,Ink,ACME,1,1'));
    const answered = new Promise((resolve) => slow.on('response', resolve));
    await hasArrived;

    expect((await load(csvOf('A,Pen,ACME,1,1'))).json.accepted).toBe(1);
    slow.end();
    expect(await answered).toMatchObject({ statusCode: 200 });
    expect(await skus()).toEqual(['A', 'B']);
  });
});

describe('the shop stays as it was', () => {
  const rows = goodRows(IMPORT_BATCH_SIZE * 1.5);

  test('when an upload is cut off after its first batch', async () => {
    const { url, seen, skus, logged } = await openShop();
    const upload = startUpload(url, csvOf(...rows));
    await until(() => seen.inserts === 1);
    upload.destroy();

    await until(() => seen.ends === 1);
    expect(await skus()).toEqual([]);
    expect(logged).toEqual([]);
  });

  test('when the database fails in the second batch', async () => {
    const { load, seen, skus, logged } = await openShop();
    await database.query(`ALTER TABLE products ADD CONSTRAINT failure CHECK (sku <> 'LAST')`);
    const { status } = await load(csvOf(...rows, 'LAST,Pen,ACME,1,1'));
    await database.query('ALTER TABLE products DROP CONSTRAINT failure');

    expect([status, seen.inserts, logged.length]).toEqual([500, 1, 1]);
    expect(await skus()).toEqual([]);
  });
});

test('the export has the columns that are asked for', async () => {
  const { load, send } = await openShop();
  await load(csvOf('A,Pen,ACME,1.5,1'));

  const { text, headers } = await send('GET /products?columns=price,sku', { accept: 'text/csv' });
  expect(text).toBe('price,sku\r\n1.50,A\r\n');
  expect(headers['content-disposition']).toContain('products.csv');
  expect((await send('GET /products?columns=cost&format=csv')).status).toBe(400);
});

test('the template is an empty table, as CSV or a workbook', async () => {
  const { send } = await openShop();
  expect((await send('GET /products/template?format=csv')).text).toBe(csvOf());

  const { bytes, headers } = await send('GET /products/template', { accept: XLSX });
  expect(headers['content-disposition']).toContain('template.xlsx');
  expect(await readWorkbook([Object], Promise.resolve(bytes))).toEqual([]);
});

test('the OpenAPI document has the import as a body and as an upload, and not the page', async () => {
  const { send } = await openShop();
  const { paths } = (await send('GET /openapi.json')).json;
  expect(Object.keys(paths).sort()).toEqual([
    '/products',
    '/products/import',
    '/products/template',
  ]);
  expect(Object.keys(paths['/products/import'].post.requestBody.content)).toEqual(
    expect.arrayContaining(['text/csv', XLSX, 'multipart/form-data']),
  );
});

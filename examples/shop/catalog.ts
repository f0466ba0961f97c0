import type { Import, ImportReport, ImportRow } from 'conneg';
import type { Database, Query } from '../database';
import type { Product } from './models';

const EXPORT_BATCH_SIZE = 1000;
export const IMPORT_BATCH_SIZE = 10_000;

const SKU_MESSAGES = {
  taken: 'The shop already has a product with this SKU.',
  repeated: 'An earlier row has the same SKU.',
};
type SkuUse = keyof typeof SKU_MESSAGES;

/** All of the shop's queries. Values are always passed as parameters, never in the SQL text. */
export class Catalog {
  constructor(private readonly database: Database) {}

  /**
   * Reads one batch at a time, so that a slow client holds no connection. The result is therefore
   * not a snapshot of one moment.
   */
  async *all(): AsyncIterable<Product> {
    let lastSku = '';
    while (true) {
      const products = await this.database.query<Product>(
        'SELECT * FROM products WHERE sku > $1 ORDER BY sku LIMIT $2',
        [lastSku, EXPORT_BATCH_SIZE],
      );
      yield* products;

      const lastOfFullBatch = products[EXPORT_BATCH_SIZE - 1];
      if (!lastOfFullBatch) return;
      lastSku = lastOfFullBatch.sku;
    }
  }

  /** Imports in one transaction: if the upload or the database fails, nothing is left behind. */
  async import(rows: Import<Product>, dryRun: boolean): Promise<ImportReport> {
    // PGlite has one connection, which a transaction keeps to itself. So the first batch is read
    // beforehand, and a file that fits in it holds nobody up, however slowly it arrives.
    const batches = rows.batches(IMPORT_BATCH_SIZE)[Symbol.asyncIterator]();
    let batch = await batches.next();

    const saveAll = async (query: Query): Promise<ImportReport> => {
      // Imports take turns, so a SKU that was free is still free when it is saved. Reads go on.
      await query('LOCK TABLE products IN EXCLUSIVE MODE');
      while (!batch.done) {
        await insert(query, await check(query, batch.value));
        batch = await batches.next();
      }
      return rows.report();
    };
    return this.database.transaction(saveAll, { dryRun });
  }
}

/** Rejects the rows that don't fit what the database has, and gives the products of the others. */
async function check(query: Query, rows: ImportRow<Product>[]): Promise<Product[]> {
  const suppliers = await findSuppliers(
    query,
    rows.map(({ value }) => value.supplier),
  );
  const usedSkus = await findSkus(
    query,
    rows.map(({ value }) => value.sku),
  );
  const accepted: Product[] = [];

  for (const row of rows) {
    const { sku, supplier } = row.value;

    const use = usedSkus.get(sku);
    if (use) row.reject({ path: 'sku', code: use, message: SKU_MESSAGES[use] });

    const isKnown = suppliers.has(supplier);
    if (!isKnown) {
      const message = `The shop has no supplier "${supplier}".`;
      row.reject({ path: 'supplier', code: 'unknown-supplier', message });
    }

    if (use || !isKnown) continue;
    usedSkus.set(sku, 'repeated');
    accepted.push(row.value);
  }
  return accepted;
}

async function findSuppliers(query: Query, codes: string[]): Promise<Set<string>> {
  const sql = 'SELECT code FROM suppliers WHERE code = ANY($1)';
  const found = await query<{ code: string }>(sql, [codes]);
  return new Set(found.map(({ code }) => code));
}

/** The database remembers the SKUs of earlier batches, so memory doesn't grow with the file. */
async function findSkus(query: Query, skus: string[]): Promise<Map<string, SkuUse>> {
  // A row's `xmin` is the transaction that inserted it.
  const found = await query<{ sku: string; isNew: boolean }>(
    'SELECT sku, xmin = pg_current_xact_id()::xid AS "isNew" FROM products WHERE sku = ANY($1)',
    [skus],
  );
  return new Map(found.map(({ sku, isNew }) => [sku, isNew ? 'repeated' : 'taken']));
}

async function insert(query: Query, products: Product[]): Promise<void> {
  await query(
    'INSERT INTO products SELECT * FROM json_populate_recordset(NULL::products, $1::text::json)',
    [JSON.stringify(products)],
  );
}

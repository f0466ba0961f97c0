import { connect, type Database, type Query } from '../database';

/** Opens PostgreSQL at `url`, or else PGlite in memory, and creates the tables if necessary. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  const database = await connect(url);
  await database.transaction(createTables);
  return database;
}

async function createTables(query: Query): Promise<void> {
  // The lock keeps replicas that start together from creating the tables twice.
  await query(`SELECT pg_advisory_xact_lock(hashtext('shop'))`);
  await query('CREATE TABLE IF NOT EXISTS suppliers (code text PRIMARY KEY)');
  await query(`INSERT INTO suppliers VALUES ('ACME'), ('KELP') ON CONFLICT DO NOTHING`);
  await query(
    `CREATE TABLE IF NOT EXISTS products (
       sku text PRIMARY KEY,
       name text NOT NULL,
       supplier text NOT NULL REFERENCES suppliers,
       price numeric(10, 2) NOT NULL,
       stock integer NOT NULL
     )`,
  );
}

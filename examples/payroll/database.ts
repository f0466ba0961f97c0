import { connect, type Database, type Query } from '../database';

export type { Database, Query };

/** Opens PostgreSQL at `url`, or else PGlite in memory, and creates the tables if necessary. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  const database = await connect(url);
  await database.transaction(createTables);
  return database;
}

async function createTables(query: Query): Promise<void> {
  // The lock keeps replicas that start together from creating the tables twice.
  await query(`SELECT pg_advisory_xact_lock(hashtext('payroll'))`);
  const existing = await query(
    `SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'employees'`,
  );
  if (existing.length > 0) return;

  const idColumn = 'id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY';
  await query(`CREATE TABLE employees (${idColumn}, name text NOT NULL, role text NOT NULL)`);
  await query(
    `CREATE TABLE orders (${idColumn}, description text NOT NULL,
     status text NOT NULL DEFAULT 'IN_PROGRESS')`,
  );
  await query(
    `INSERT INTO employees (name, role)
     VALUES ('Employee A', 'binder'), ('Employee B', 'printer'), ('Employee C', 'editor')`,
  );
  await query(`INSERT INTO orders (description) VALUES ('Ten reams of paper')`);
}

export type Query = <Row>(sql: string, values?: unknown[]) => Promise<Row[]>;

export interface Database {
  readonly query: Query;
  /** Commits if `work` resolves, and rolls back if it throws. */
  transaction<T>(work: (query: Query) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** PostgreSQL at `url`, or else PGlite in memory. Either way it has its tables afterwards. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  const database = await (url ? postgres(url) : embedded());
  await database.transaction(createTables);
  return database;
}

function queryOn(client: {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}): Query {
  return async <Row>(sql: string, values?: unknown[]) =>
    (await client.query(sql, values)).rows as Row[];
}

async function embedded(): Promise<Database> {
  const { PGlite } = await import('@electric-sql/pglite');
  const lite = await PGlite.create();
  return {
    query: queryOn(lite),
    transaction: (work) => lite.transaction((transaction) => work(queryOn(transaction))),
    close: () => lite.close(),
  };
}

async function postgres(connectionString: string): Promise<Database> {
  const { Pool } = await import('pg');
  // With no listener, a connection that the server drops would end the process. Its next query fails instead.
  const pool = new Pool({ connectionString }).on('connect', (client) =>
    client.on('error', console.error),
  );
  pool.on('error', () => undefined);
  return {
    query: queryOn(pool),
    async transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        const result = await work(queryOn(client));
        await client.query('COMMIT');
        client.release();
        return result;
      } catch (error) {
        // Closing the connection rolls back, whatever state it is in.
        client.release(true);
        throw error;
      }
    },
    close: () => pool.end(),
  };
}

async function createTables(query: Query): Promise<void> {
  // Replicas that start together take turns here.
  await query(`SELECT pg_advisory_xact_lock(hashtext('payroll'))`);
  const existing = await query(
    `SELECT FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'employees'`,
  );
  if (existing.length > 0) return;
  const id = 'id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY';
  await query(`CREATE TABLE employees (${id}, name text NOT NULL, role text NOT NULL)`);
  await query(
    `CREATE TABLE orders (${id}, description text NOT NULL, status text NOT NULL DEFAULT 'IN_PROGRESS')`,
  );
  await query(
    `INSERT INTO employees (name, role) VALUES ('Employee A', 'binder'), ('Employee B', 'printer'), ('Employee C', 'editor')`,
  );
  await query(`INSERT INTO orders (description) VALUES ('Ten reams of paper')`);
}

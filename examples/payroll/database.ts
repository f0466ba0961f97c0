export type Query = <Row>(sql: string, values?: unknown[]) => Promise<Row[]>;

export interface Database {
  readonly query: Query;
  /** Commits if `work` resolves, and rolls back if it throws. */
  transaction<T>(work: (query: Query) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** Opens PostgreSQL at `url`, or else PGlite in memory, and creates the tables if necessary. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  const database = url ? await openPostgres(url) : await openPglite();
  await database.transaction(createTables);
  return database;
}

/** What the clients, pools and transactions of both libraries have in common. */
interface Queryable {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

function queryOn(client: Queryable): Query {
  return async <Row>(sql: string, values?: unknown[]) => {
    const { rows } = await client.query(sql, values);
    return rows as Row[];
  };
}

async function openPglite(): Promise<Database> {
  const { PGlite } = await import('@electric-sql/pglite');
  const pglite = await PGlite.create();
  return {
    query: queryOn(pglite),
    transaction: (work) => pglite.transaction((transaction) => work(queryOn(transaction))),
    close: () => pglite.close(),
  };
}

async function openPostgres(connectionString: string): Promise<Database> {
  const { Pool } = await import('pg');
  const pool = new Pool({ connectionString });
  // Without error listeners, a connection that the server drops would end the process. With them,
  // only its next query fails.
  pool.on('connect', (client) => client.on('error', console.error));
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

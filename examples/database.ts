export type Query = <Row>(sql: string, values?: unknown[]) => Promise<Row[]>;

export interface TransactionOptions {
  /** Rolls back even if the work succeeds. */
  readonly dryRun?: boolean;
}

export interface Database {
  readonly query: Query;
  /** Commits if `work` resolves, and rolls back if it throws. */
  transaction<T>(work: (query: Query) => Promise<T>, options?: TransactionOptions): Promise<T>;
  close(): Promise<void>;
}

/** Connects to PostgreSQL at `url`, or else starts PGlite in memory. */
export function connect(url: string | undefined): Promise<Database> {
  return url ? openPostgres(url) : openPglite();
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
    transaction: (work, { dryRun } = {}) =>
      pglite.transaction(async (transaction) => {
        const result = await work(queryOn(transaction));
        if (dryRun) await transaction.rollback();
        return result;
      }),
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
    async transaction<T>(
      work: (query: Query) => Promise<T>,
      { dryRun }: TransactionOptions = {},
    ): Promise<T> {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        const result = await work(queryOn(client));
        await client.query(dryRun ? 'ROLLBACK' : 'COMMIT');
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

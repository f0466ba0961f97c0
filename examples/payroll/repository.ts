import type { Pageable } from 'conneg/hal';
import type { Database, Query } from './database';
import type { Employee, Order } from './models';

const BATCH_SIZE = 1000;

/** All of the app's queries. Values are always passed as parameters, never in the SQL text. */
export class Repository {
  constructor(private readonly database: Database) {}

  async page<Row>(
    table: 'employees' | 'orders',
    { sort, size, offset }: Pageable,
  ): Promise<{ rows: Row[]; total: number }> {
    // A column's name can't be a parameter. These are safe in the SQL text, since Pageable accepts
    // only the model's own field names, which are also the columns.
    const sortColumns = sort.map(({ property, direction }) => `"${property}" ${direction}`);
    const orderBy = [...sortColumns, 'id'].join(', ');

    const rows = await this.database.query<Row>(
      `SELECT * FROM ${table} ORDER BY ${orderBy} LIMIT $1 OFFSET $2`,
      [size, offset],
    );
    const count = await this.queryOne<{ total: number }>(
      `SELECT count(*)::integer AS total FROM ${table}`,
    );
    return { rows, total: count?.total ?? 0 };
  }

  employee(id: number): Promise<Employee | undefined> {
    return this.queryOne('SELECT * FROM employees WHERE id = $1::bigint', id);
  }

  async addEmployee({ name, role }: Employee): Promise<Employee> {
    const sql = 'INSERT INTO employees (name, role) VALUES ($1, $2) RETURNING *';
    return (await this.queryOne(sql, name, role)) as Employee;
  }

  replaceEmployee(id: number, { name, role }: Employee): Promise<Employee | undefined> {
    return this.queryOne(
      'UPDATE employees SET name = $2, role = $3 WHERE id = $1::bigint RETURNING *',
      id,
      name,
      role,
    );
  }

  removeEmployee(id: number): Promise<Employee | undefined> {
    return this.queryOne('DELETE FROM employees WHERE id = $1::bigint RETURNING *', id);
  }

  /**
   * Reads one batch at a time, so that a slow client holds no connection. The result is therefore
   * not a snapshot of one moment.
   */
  async *allEmployees(): AsyncIterable<Employee> {
    let lastId = 0;
    while (true) {
      const rows = await this.database.query<Employee>(
        'SELECT * FROM employees WHERE id > $1 ORDER BY id LIMIT $2',
        [lastId, BATCH_SIZE],
      );
      yield* rows;

      const lastOfFullBatch = rows[BATCH_SIZE - 1];
      if (!lastOfFullBatch) return;
      lastId = lastOfFullBatch.id;
    }
  }

  /** Imports in one transaction: if the stream throws, nothing is left behind. */
  importEmployees(employees: AsyncIterable<Employee>): Promise<number> {
    return this.database.transaction(async (query) => {
      let batch: Employee[] = [];
      let count = 0;

      for await (const employee of employees) {
        count++;
        batch.push(employee);
        if (batch.length === BATCH_SIZE) {
          await insertEmployees(query, batch);
          batch = [];
        }
      }

      await insertEmployees(query, batch);
      return count;
    });
  }

  order(id: number): Promise<Order | undefined> {
    return this.queryOne('SELECT * FROM orders WHERE id = $1::bigint', id);
  }

  async addOrder({ description }: Order): Promise<Order> {
    const sql = 'INSERT INTO orders (description) VALUES ($1) RETURNING *';
    return (await this.queryOne(sql, description)) as Order;
  }

  /**
   * Returns `undefined` unless the order was open. The check and the change are one statement, so
   * two replicas can't both close an order.
   */
  closeOrder(id: number, status: Order['status']): Promise<Order | undefined> {
    return this.queryOne(
      `UPDATE orders SET status = $2 WHERE id = $1::bigint AND status = 'IN_PROGRESS' RETURNING *`,
      id,
      status,
    );
  }

  private async queryOne<Row>(sql: string, ...values: unknown[]): Promise<Row | undefined> {
    const rows = await this.database.query<Row>(sql, values);
    return rows[0];
  }
}

async function insertEmployees(query: Query, employees: readonly Employee[]): Promise<void> {
  const names = employees.map(({ name }) => name);
  const roles = employees.map(({ role }) => role);
  const sql = 'INSERT INTO employees (name, role) SELECT * FROM unnest($1::text[], $2::text[])';
  await query(sql, [names, roles]);
}

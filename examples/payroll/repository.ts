import type { Pageable } from 'conneg/hal';
import type { Database } from './database';
import type { Employee, Order } from './models';

const BATCH = 1000;

/** All the SQL. Values always go as parameters. */
export class Repository {
  constructor(private readonly database: Database) {}

  async page<Row>(
    table: 'employees' | 'orders',
    { sort, size, offset }: Pageable,
  ): Promise<{ rows: Row[]; total: number }> {
    // A column can't be a parameter. Pageable lets through only the model's own field names, which are the columns.
    const order = [
      ...sort.map(({ property, direction }) => `"${property}" ${direction}`),
      'id',
    ].join(', ');
    const rows = await this.database.query<Row>(
      `SELECT * FROM ${table} ORDER BY ${order} LIMIT $1 OFFSET $2`,
      [size, offset],
    );
    const count = await this.first<{ total: number }>(
      `SELECT count(*)::integer AS total FROM ${table}`,
    );
    return { rows, total: count?.total ?? 0 };
  }

  employee(id: number): Promise<Employee | undefined> {
    return this.first('SELECT * FROM employees WHERE id = $1::bigint', id);
  }

  async addEmployee({ name, role }: Employee): Promise<Employee> {
    return (await this.first(
      'INSERT INTO employees (name, role) VALUES ($1, $2) RETURNING *',
      name,
      role,
    )) as Employee;
  }

  replaceEmployee(id: number, { name, role }: Employee): Promise<Employee | undefined> {
    return this.first(
      'UPDATE employees SET name = $2, role = $3 WHERE id = $1::bigint RETURNING *',
      id,
      name,
      role,
    );
  }

  removeEmployee(id: number): Promise<Employee | undefined> {
    return this.first('DELETE FROM employees WHERE id = $1::bigint RETURNING *', id);
  }

  /** A batch at a time by key, so that a slow client holds no connection. It is no snapshot of one moment. */
  async *allEmployees(): AsyncIterable<Employee> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const rows: Employee[] = await this.database.query(
        'SELECT * FROM employees WHERE id > $1 ORDER BY id LIMIT $2',
        [after, BATCH],
      );
      yield* rows;
      after = rows[BATCH - 1]?.id;
    }
  }

  /** One transaction: if the stream throws, nothing is left behind. */
  importEmployees(employees: AsyncIterable<Employee>): Promise<number> {
    return this.database.transaction(async (query) => {
      const batch: Employee[] = [];
      const flush = async (): Promise<void> => {
        const rows = batch.splice(0);
        const columns = [rows.map(({ name }) => name), rows.map(({ role }) => role)];
        await query(
          'INSERT INTO employees (name, role) SELECT * FROM unnest($1::text[], $2::text[])',
          columns,
        );
      };
      let count = 0;
      for await (const employee of employees) {
        count++;
        if (batch.push(employee) === BATCH) await flush();
      }
      await flush();
      return count;
    });
  }

  order(id: number): Promise<Order | undefined> {
    return this.first('SELECT * FROM orders WHERE id = $1::bigint', id);
  }

  async addOrder({ description }: Order): Promise<Order> {
    return (await this.first(
      'INSERT INTO orders (description) VALUES ($1) RETURNING *',
      description,
    )) as Order;
  }

  /** Undefined unless the order was open. It is one statement, so of two replicas only one can close an order. */
  closeOrder(id: number, status: Order['status']): Promise<Order | undefined> {
    return this.first(
      `UPDATE orders SET status = $2 WHERE id = $1::bigint AND status = 'IN_PROGRESS' RETURNING *`,
      id,
      status,
    );
  }

  private async first<Row>(sql: string, ...values: unknown[]): Promise<Row | undefined> {
    return (await this.database.query<Row>(sql, values))[0];
  }
}

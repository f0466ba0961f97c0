import { Client as Ketting } from 'ketting';
import { streamOf } from 'conneg';
import { EntityModel, PagedModel } from 'conneg/hal';
import { createTestClient } from 'conneg/testing';
import { gather } from '#test/codec';
import { serve } from '#test/http';
import { payrollOptions } from './app';
import { openDatabase, type Database } from './database';
import { Employee, Order } from './models';

// PGlite takes seconds to start, so the tests share one.
let database: Database;
beforeAll(async () => (database = await openDatabase(undefined)), 120_000);
afterAll(() => database.close());
afterEach(() => database.query('DELETE FROM employees WHERE id > 3'));

const connect = () => createTestClient(payrollOptions(database));
const everyone = async () =>
  gather(await connect().get('/employees/export', { responseType: streamOf(Employee) }));

test('a HAL client finds an employee, pages through the list and cancels an order, by links alone', async () => {
  const ketting = new Ketting((await serve(payrollOptions(database))).url);
  const employee = await ketting.follow('employees').follow('employees');
  expect((await employee.refresh()).data).toEqual({ id: 1, name: 'Employee A', role: 'binder' });

  const pages = [];
  const first = await ketting.follow('employeePage', { size: 2 });
  for (let page = await first.get(); ; page = await page.follow('next').get()) {
    pages.push(
      await Promise.all(
        page.followAll('employees').map(async (each) => (await each.get()).data.id),
      ),
    );
    if (!page.links.has('next')) break;
  }
  expect(pages).toEqual([[1, 2], [3]]);

  const order = await ketting.follow('orders').follow('orders');
  const cancel = await order.follow('cancel');
  await cancel.delete();
  const { data, links } = await order.refresh();
  expect([data.status, links.has('cancel'), links.has('complete')]).toEqual([
    'CANCELLED',
    false,
    false,
  ]);
  await expect(cancel.delete()).rejects.toMatchObject({ status: 409 });
});

test('an order is completed once', async () => {
  const client = connect();
  const responseType = EntityModel.type(Order);
  const { links }: any = await client.post('/orders', {
    body: { description: 'Ink', status: 'COMPLETED' },
    responseType,
  });
  expect((await client.put(links.complete.href, { responseType })).content.status).toBe(
    'COMPLETED',
  );
  await expect(client.delete(links.cancel.href)).rejects.toMatchObject({
    status: 409,
    code: 'order-closed',
  });
});

test('an employee is created, replaced, sorted and deleted, and SQL in a name stays text', async () => {
  const client = connect();
  const url = (
    await client.exchange('POST', '/employees', { body: { name: 'D', role: 'a' } })
  ).headers.get('location')!;
  const body = { name: "'); DROP TABLE employees; --", role: 'writer' };
  await client.put(url, { body });
  const page = await client.get('/employees?sort=role,desc', {
    responseType: PagedModel.type(Employee, 'employees'),
  });
  expect(page.content[0].content).toMatchObject(body);
  await client.delete(url);
  await expect(client.get(url)).rejects.toMatchObject({ status: 404 });
  await expect(client.get('/employees/9007199254740991')).rejects.toMatchObject({ status: 404 });
});

describe('an import of several batches', () => {
  const rows = Array.from({ length: 2500 }, (_, n) => ({ name: `Employee ${n}`, role: 'clerk' }));
  const load = (body: typeof rows) =>
    connect().post('/employees/import', { body, contentType: 'text/csv', responseType: Object });

  test('is all there in the export', async () => {
    expect(await load(rows)).toEqual({ imported: 2500 });
    expect((await everyone()).slice(3)).toMatchObject(rows);
  });

  test('leaves nothing behind when its last line is bad', async () => {
    const refused = load([...rows, { name: 'a\0', role: 'clerk' }]);
    await expect(refused).rejects.toMatchObject({ status: 400, errors: [{ line: 2502 }] });
    expect(await everyone()).toHaveLength(3);
  });
});

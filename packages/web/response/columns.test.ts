import { Field, ResponseEntity } from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { chunked, read } from '#test/codec';
import { returning } from '#test/http';
import { XLSX } from '#test/workbooks';

class Maker {
  @Field(String) name!: string;
}
class Item {
  @Field(String, { table: { label: 'Article', column: 'C' } }) sku!: string;
  @Field(Number) price!: number;
  @Field(Maker) maker!: Maker;
  @Field(String, { writeOnly: true }) key!: string;
}

const ITEMS = [{ sku: 'a', price: 1, maker: { name: 'Kelp' }, key: 'hunter2' }];
const converters = [new XlsxConverter()];

async function get(make: () => unknown, accept = 'text/csv', type: any = [Item]) {
  const { send } = await returning(make, { converters }, type);
  return send('GET /', { accept });
}

describe.each([
  ['a list', () => ITEMS],
  ['a stream', () => chunked(ITEMS)],
])('the columns of %s', (_, items) => {
  const choosing = (columns: any) => () => ResponseEntity.ok(items()).columns(columns);

  test('are chosen and ordered for that response alone', async () => {
    expect((await get(choosing(['maker.name', 'sku']))).text).toBe(
      'maker.name,Article\r\nKelp,a\r\n',
    );
    expect((await get(choosing(undefined))).text).toBe('price,maker.name,Article\r\n1,Kelp,a\r\n');
  });

  test('are headed, and a heading stays text', async () => {
    const make = choosing({ price: '=Preis', sku: 'Nr' });
    expect((await get(make)).text).toBe("'=Preis,Nr\r\n1,a\r\n");

    const { bytes } = await get(make, XLSX);
    expect(await read(Object, XLSX, bytes, { converters })).toEqual([{ '=Preis': 1, Nr: 'a' }]);
  });

  test.each([
    [['colour']],
    [['key']],
    [[]],
    [['sku', 'sku']],
    [{ sku: '' }],
    [{ sku: 'a', price: 'a' }],
  ])('%j are a 400', async (columns) => {
    for (const accept of ['text/csv', XLSX]) {
      expect((await get(choosing(columns), accept)).json).toMatchObject({
        status: 400,
        code: 'invalid-columns',
      });
    }
  });

  test('leave JSON as it is', async () => {
    const { json } = await get(choosing(['sku']), 'application/json');
    expect(Object.keys(json[0])).toEqual(['sku', 'price', 'maker']);
  });
});

test('the columns of an Object are any keys', async () => {
  const make = () => ResponseEntity.ok([{ a: 1, b: { c: 2 } }]).columns(['b.c', 'd']);
  expect((await get(make, 'text/csv', Object)).text).toBe('b.c,d\r\n2,\r\n');
});

test.each([
  ['items', 'text/csv', 'items.csv'],
  ['items', XLSX, 'items.xlsx'],
  ['items v1.2', 'application/json', 'items v1.2.json'],
  ['items.CSV', 'text/csv', 'items.CSV'],
])('the attachment %j as %s is %j', async (name, accept, filename) => {
  const make = () => ResponseEntity.ok(ITEMS).attachment(name, { extension: true });
  const { headers } = await get(make, accept);
  expect(headers['content-disposition']).toBe(`attachment; filename="${filename}"`);
});

test.each([
  ['application/pdf', 'a.pdf'],
  ['application/hal+json', 'a.json'],
  ['application/vnd.ms-word', 'a'],
])('raw %s is saved as %j', async (mediaType, filename) => {
  const make = () => ResponseEntity.raw('1', mediaType).attachment('a', { extension: true });
  const { headers } = await get(make, '*/*');
  expect(headers['content-disposition']).toBe(`attachment; filename="${filename}"`);
});

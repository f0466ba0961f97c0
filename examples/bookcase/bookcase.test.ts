import { streamOf } from 'conneg';
import { createTestClient } from 'conneg/testing';
import { bookcaseOptions } from './app';
import { Book, BookCase, Edition, Summary } from './models';

const BOOKS = [
  { isbn: '123', title: 'Spring in Action' },
  { isbn: '456', title: 'Clean Code' },
];

async function filled(body = BOOKS) {
  const client = createTestClient(bookcaseOptions());
  await client.put('/bookcase', { body, bodyType: BookCase, contentType: 'text/csv' });
  return client;
}

/** The body as it was sent. */
async function textOf(books: Book[], accept: string) {
  return Buffer.from(
    await (await filled(books)).get('/bookcase', { responseType: Uint8Array, accept }),
  ).toString();
}

test.each(['text/csv', 'application/json', 'application/xml'])(
  'books put as CSV come back as %s',
  async (accept) => {
    const books = await (await filled()).get('/bookcase', { responseType: BookCase, accept });
    expect(books).toBeInstanceOf(BookCase);
    expect(books).toEqual(BOOKS);
  },
);

test('its own CSV has no header and quotes every cell', async () => {
  expect(await textOf(BOOKS, 'text/csv')).toBe('"123","Spring in Action"\n"456","Clean Code"\n');
});

test('a title stays text in BibTeX', async () => {
  expect(await textOf([{ isbn: '1}', title: '\\input{x} & y' }], 'application/x-bibtex')).toBe(
    '@book{isbn1,\n  title = {\\textbackslash{}input\\textbraceleft{}x\\textbraceright{} \\& y},\n' +
      '  isbn = {1\\textbraceright{}}\n}\n',
  );
});

test('a book is found by its ISBN', async () => {
  const client = await filled();
  expect(await client.get('/bookcase/456', { responseType: Book })).toEqual(BOOKS[1]);
  await expect(client.get('/bookcase/789')).rejects.toMatchObject({ status: 404 });
});

test.each(['text/csv', 'application/x-ndjson', 'application/json'])(
  'a sample streams back in as %s',
  async (type) => {
    const client = createTestClient(bookcaseOptions());
    const body = await client.get('/catalog/sample?count=8000', {
      responseType: streamOf(Edition),
      accept: type,
    });
    const options = { body, bodyType: [Edition], contentType: type, responseType: Summary };
    expect(await client.post('/catalog/summary', options)).toEqual({
      count: 8000,
      totalPrice: 119_000,
    });
  },
);

import express from 'express';
import {
  Args,
  createApp,
  createRouter,
  GetMapping,
  PathVariable,
  PutMapping,
  RequestBody,
  RequestParam,
  ResponseBody,
  RestController,
} from 'conneg';
import {
  CollectionModel,
  EntityModel,
  linkTemplateTo,
  linkTo,
  Pageable,
  PagedModel,
} from 'conneg/hal';
import { createTestClient } from 'conneg/testing';
import { adopt, serve } from '#test/http';
import { Book, TIDES, User } from '#test/models';

const BOOKS = Array.from({ length: 5 }, (_, n) => ({ isbn: `0${n}`, title: `Book ${n}` }));
const HOST = { host: 'shop.example' };
const withLinks = (book: Book) =>
  EntityModel.of(book, { self: linkTo(Books, 'one', { isbn: book.isbn }) });

@RestController('/books')
class Books {
  received?: Book;

  @GetMapping()
  @ResponseBody(PagedModel.type(Book, 'books'))
  @Pageable(Book, { defaultSize: 2, maxSize: 3 })
  page(pageable: Pageable) {
    const { offset, size } = pageable;
    return PagedModel.of(BOOKS.slice(offset, offset + size).map(withLinks), pageable, BOOKS.length);
  }

  @GetMapping('/first')
  @ResponseBody(CollectionModel.type(Book))
  @RequestParam('count', Number)
  first(count: number) {
    const books = BOOKS.slice(0, count);
    return CollectionModel.of(books, {
      item: books.map(({ isbn }) => linkTo(Books, 'one', { isbn })),
      more: false,
    });
  }

  @GetMapping('/{isbn}')
  @ResponseBody(EntityModel.type(Book))
  @PathVariable('isbn')
  one(isbn: string) {
    return withLinks({ ...TIDES, isbn, secret: 'kept' } as Book);
  }

  @PutMapping('/{isbn}')
  @Args(RequestBody(Book))
  replace(book: Book) {
    this.received = book;
  }
}

describe('an entity', () => {
  test('is HAL by default and for JSON, XML with its links, and a bare row in CSV', async () => {
    const { send } = await serve(new Books());
    const get = (accept: string) => send('GET /books/0019', { ...HOST, accept });
    const json = { ...TIDES, _links: { self: { href: 'http://shop.example/books/0019' } } };
    expect(await get('*/*')).toMatchObject({
      type: 'application/hal+json',
      text: JSON.stringify(json),
    });
    expect(await get('application/json')).toMatchObject({ type: 'application/json', json });
    expect((await get('application/xml')).text).toContain(
      '<title>Tides</title><_links><link rel="self" href="http://shop.example/books/0019">',
    );
    expect((await get('text/csv')).text).toBe('isbn,title\r\n0019,Tides\r\n');
  });

  test.each(['application/hal+json', 'application/xml'])(
    'sent back as %s is read as its content',
    async (type) => {
      const books = new Books();
      const { send } = await serve(books);
      const { text } = await send('GET /books/0019', { accept: type });
      expect((await send('PUT /books/0019', { 'content-type': type }, text)).status).toBe(204);
      expect(books.received).toStrictEqual(Object.assign(new Book(), TIDES));
    },
  );

  test('with no declared type is a logged 500 that says what to declare', async () => {
    @RestController()
    class Undeclared {
      @GetMapping()
      get() {
        return withLinks(TIDES);
      }
    }
    const { send, logged } = await serve(new Undeclared());
    expect((await send('GET /')).status).toBe(500);
    expect(logged[0].message).toContain('@ResponseBody(EntityModel.type(Item))');
  });

  test('of a type with no fields fails at start-up', () => {
    @RestController()
    class Bare {
      @GetMapping()
      @ResponseBody(EntityModel.type(String))
      get() {
        return EntityModel.of('text');
      }
    }
    expect(() => createApp({ controllers: [new Bare()] })).toThrow(/^Bare.get: .*String/);
  });
});

test.each([0, 1, 2])('a collection of %d keeps its arrays', async (count) => {
  const { json } = await (await serve(new Books())).send(`GET /books/first?count=${count}`);
  expect(json._embedded.bookList).toMatchObject(BOOKS.slice(0, count));
  expect(json._links).toEqual({ item: Array(count).fill({ href: expect.any(String) }) });
});

describe('a page', () => {
  test.each([
    ['', { self: 0, first: 0, next: 1, last: 2 }],
    ['page=1', { self: 1, first: 0, prev: 0, next: 2, last: 2 }],
    ['page=2', { self: 2, first: 0, prev: 1, last: 2 }],
    ['page=9', { self: 9, first: 0, prev: 2, last: 2 }],
  ])('at ?%s links to its neighbours, and keeps other parameters', async (query, pages) => {
    const { json } = await (await serve(new Books())).send(`GET /books?q=a%26b&${query}`, HOST);
    const href = (page: number) => `http://shop.example/books?q=a%26b&page=${page}&size=2`;
    expect(json._links).toEqual(
      Object.fromEntries(Object.entries(pages).map(([rel, n]) => [rel, { href: href(n) }])),
    );
    expect(json.page).toEqual({ size: 2, totalElements: 5, totalPages: 3, number: pages.self });
  });

  test('in CSV has a row an item, a capped size, and its links in a header', async () => {
    const { text, headers } = await (
      await serve(new Books())
    ).send('GET /books?size=99', { ...HOST, accept: 'text/csv' });
    expect(text).toBe('isbn,title\r\n00,Book 0\r\n01,Book 1\r\n02,Book 2\r\n');
    expect(headers.link).toContain('<http://shop.example/books?size=3&page=1>; rel="next"');
  });

  test('with a long query has only its next link in the header', async () => {
    const { headers } = await (await serve(new Books())).send(`GET /books?q=${'a'.repeat(2000)}`);
    expect(String(headers.link).match(/rel="\w+"/g)).toEqual(['rel="next"']);
  });

  test('asked for by a whole URL links to its own host', async () => {
    const { json } = await (await serve(new Books())).send('GET ftp://other.example/books', HOST);
    expect(json._links.next.href).toBe('http://shop.example/books?page=1&size=2');
  });

  test.each(['application/hal+json', 'application/xml'])(
    'is read back by the client from %s',
    async (accept) => {
      const client = createTestClient({ controllers: [new Books()] });
      const page = await client.get('/books', {
        responseType: PagedModel.type(Book, 'books'),
        accept,
      });
      expect(page.content[1].content).toStrictEqual(Object.assign(new Book(), BOOKS[1]));
      expect(page.links.next).toMatchObject({ href: 'http://localhost/books?page=1&size=2' });
      expect(JSON.parse(JSON.stringify(page)).page.totalPages).toBe(3);
    },
  );
});

describe('Pageable', () => {
  @RestController()
  class Echo {
    @GetMapping()
    @Pageable(User)
    get(pageable: Pageable) {
      return pageable;
    }
  }

  test('sorts by each field once, in the order given', async () => {
    const { json } = await (
      await serve(new Echo())
    ).send('GET /?page=2&sort=username,DESC&sort=id&sort=username');
    const sort = [
      { property: 'username', direction: 'desc' },
      { property: 'id', direction: 'asc' },
    ];
    expect(json).toEqual({ page: 2, size: 20, offset: 40, sort });
  });

  test.each([
    'sort=password',
    'sort=id;drop',
    'sort=desc',
    'sort=constructor',
    'page=-1',
    'size=0',
    'page=1e12',
  ])('refuses ?%s', async (query) => {
    const { json } = await (await serve(new Echo())).send(`GET /?${query}`);
    expect(json).toMatchObject({
      status: 400,
      code: 'invalid-parameter',
      errors: [{ path: query.split('=')[0] }],
    });
  });
});

describe('a link', () => {
  test('encodes its values', () => {
    expect(linkTo(Books, 'one', { isbn: 'a/b ?本{' }).href).toBe('/books/a%2Fb%20%3F%E6%9C%AC%7B');
    expect(linkTo(Books, 'page', { sort: ['a&b', 'c'], page: 0 }).href).toBe(
      '/books?page=0&sort=a%26b&sort=c',
    );
  });

  test('as a template leaves open what has no value', () => {
    expect(linkTemplateTo(Books, 'one')).toEqual({ href: '/books/{isbn}', templated: true });
    expect(linkTemplateTo(Books, 'page', { size: 5 }).href).toBe('/books?size=5{&page,sort*}');
  });

  test('refuses a missing or an unknown value', () => {
    expect(() => linkTo(Books, 'one')).toThrow('The link to Books.one needs a value for "isbn"');
    expect(() => linkTo(Books, 'page', { sise: 1 })).toThrow('"sise"');
  });

  test('is right under a mount path', async () => {
    const app = express().use('/:tenant/api', createRouter({ controllers: [new Books()] }));
    const { json } = await (await adopt(app.listen(0, '127.0.0.1'))).send('GET /a/api/books', HOST);
    expect(json._embedded.books[0]._links.self.href).toBe('http://shop.example/a/api/books/00');
    expect(json._links.next.href).toBe('http://shop.example/a/api/books?page=1&size=2');
  });

  test.each([
    [false, 'http://shop.example'],
    ['loopback', 'https://public.example:8443/v1'],
  ])('with trustProxy %s starts with %s', async (trustProxy, root) => {
    const { send } = await serve(new Books(), { trustProxy });
    const { json } = await send('GET /books/1', {
      ...HOST,
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'public.example',
      'x-forwarded-port': '8443',
      'x-forwarded-prefix': '/v1',
    });
    expect(json._links.self.href).toBe(`${root}/books/1`);
  });

  test('is never built on a Host that is none', async () => {
    const { json } = await (await serve(new Books())).send('GET /books/1', { host: 'a>;rel="x"' });
    expect(json).toMatchObject({ status: 400, code: 'invalid-host' });
  });
});

test.each(['', '.', '..'])('a link refuses the path value %j', (isbn) => {
  expect(() => linkTo(Books, 'one', { isbn })).toThrow(/can't have an empty value/);
});

test("a page's links keep the other parameters as they were sent", async () => {
  const { json } = await (await serve(new Books())).send('GET /books?tag=a,b%2Cc&page=0', HOST);
  expect(json._links.next.href).toBe('http://shop.example/books?tag=a,b%2Cc&page=1&size=2');
});

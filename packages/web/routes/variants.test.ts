import {
  Controller,
  createApp,
  CsvConverter,
  GetMapping,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestMapping,
  ResponseBody,
  ResponseEntity,
  RestController,
} from 'conneg';
import { openApiDocument } from 'conneg/openapi';
import { serve } from '#test/http';
import { Book, TIDES, Work } from '#test/models';

const [V1, V2] = [1, 2].map((version) => `application/vnd.shop.v${version}+json`);

@RestController('/books')
class Books {
  @GetMapping('/{isbn}', { produces: V1 }) @ResponseBody(Book) @PathVariable('isbn') first(
    isbn: string,
  ) {
    return { ...TIDES, isbn };
  }
  @GetMapping('/{id}', { produces: [V2, 'text/csv'] })
  @ResponseBody(Work)
  @PathVariable('id')
  second(title: string) {
    return { title };
  }
  @GetMapping('/{id}', { produces: 'application/pdf' }) print() {
    return ResponseEntity.raw('%PDF', 'application/pdf');
  }
  @PostMapping({ consumes: V1 }) @RequestBody(Book) addFirst(_book: Book) {
    return 1;
  }
  @PostMapping({ consumes: V2 }) @RequestBody(Work) addSecond(_work: Work) {
    return 2;
  }
}

test.each([
  ['*/*', V1],
  [`${V1};q=0.5, ${V2}`, V2],
  ['text/*', 'text/csv'],
  ['application/pdf', 'application/pdf'],
])('Accept %s chooses the handler for %s', async (accept, type) => {
  const { send } = await serve(new Books());
  expect(await send('GET /books/7', { accept })).toMatchObject({
    status: 200,
    type,
    headers: { vary: 'Accept' },
    text: expect.stringMatching(/7|PDF/),
  });
});

test('Content-Type chooses too, and a refusal lists what all the handlers have', async () => {
  const { send } = await serve(new Books());
  expect((await send('POST /books', { 'content-type': V2 }, '{"title":"A"}')).json).toBe(2);
  expect(await send('POST /books', { 'content-type': 'text/csv' }, 'a')).toMatchObject({
    status: 415,
    headers: { accept: `${V1}, ${V2}` },
  });
  expect((await send('POST /books')).json.code).toBe('missing-body');
  expect((await send('GET /books/7', { accept: 'image/png' })).json.detail).toContain(
    `${V1}, ${V2}, text/csv, application/pdf`,
  );
});

test('they share one operation in OpenAPI', async () => {
  const { paths }: any = await openApiDocument(
    { controllers: [new Books()] },
    { title: 'A', version: '1' },
  );
  expect(Object.keys(paths['/books/{isbn}'].get.responses[200].content)).toEqual([
    V1,
    V2,
    'text/csv',
  ]);
  expect(Object.keys(paths['/books'].post.requestBody.content)).toEqual([V1, V2]);
});

test('media types that overlap fail at start-up', () => {
  class Overlapping extends Books {
    @GetMapping('/{id}', { produces: 'text/*' }) text() {}
  }
  expect(() => createApp({ controllers: [new Overlapping()] })).toThrow(
    /already handled by Overlapping.second/,
  );
});

test("a route's converters stand before its class's, and those before the app's", async () => {
  const csv = (delimiter: string) => [new CsvConverter({ delimiter, header: false })];
  @Controller()
  @RequestMapping({ converters: csv(';') })
  class Exports {
    @GetMapping('/own', { converters: csv('|') }) @GetMapping('/class') @ResponseBody(Book) get() {
      return TIDES;
    }
  }
  const { send } = await serve({
    controllers: [new Exports(), new Books()],
    converters: csv('\t'),
  });
  const texts = ['/own', '/class'].map(
    async (path) => (await send(`GET ${path}`, { accept: 'text/csv' })).text,
  );
  expect(await Promise.all(texts)).toEqual(['0019|Tides\r\n', '0019;Tides\r\n']);
});

test('a colon after a word is part of the path, unless the handler binds its name', async () => {
  @RestController()
  class Custom {
    @PostMapping('/items:purge') purge() {}
    @PostMapping('/v:version') @PathVariable('version') versioned(version: string) {
      return version;
    }
  }
  const { send } = await serve(new Custom());
  expect([
    (await send('POST /items:purge')).status,
    (await send('POST /itemsets')).status,
    (await send('POST /v2')).text,
  ]).toEqual([204, 404, '2']);
});

import {
  Controller,
  GetMapping,
  JsonpConverter,
  PostMapping,
  PutMapping,
  RequestBody,
  ResponseBody,
  ResponseStatus,
  RestController,
} from 'conneg';
import { CSV_BODY, JSON_BODY, serve } from '#test/http';
import { Book, TIDES, TWO, User } from '#test/models';

@Controller('/books')
class Books {
  calls = 0;

  @GetMapping() @ResponseBody([Book]) list() {
    return TWO;
  }
  @PostMapping() @ResponseStatus(201) @ResponseBody(Book) @RequestBody(Book) add(book: Book) {
    this.calls++;
    return book;
  }
  @PutMapping() @RequestBody([Book], { required: false }) replace(books?: Book[]) {
    this.calls += books?.length ?? 100;
  }
  @PostMapping('/narrow', {
    consumes: 'text/*',
    produces: ['text/tab-separated-values', 'application/vnd.shelf+json'],
  })
  @ResponseBody(Book)
  @RequestBody(Book)
  narrow(book: Book) {
    return book;
  }
  @GetMapping('/name') @ResponseBody(String) name() {
    return 'Été';
  }
  @PostMapping('/cover', { consumes: 'image/*', produces: 'image/png' })
  @ResponseBody(Uint8Array)
  @RequestBody(Uint8Array)
  cover(bytes: Uint8Array) {
    return bytes;
  }
}
const BOOK = JSON.stringify(TIDES);

describe('choosing the reader', () => {
  test.each([
    ['APPLICATION/JSON; Charset="UTF-8"', BOOK],
    ['application/merge-patch+json', BOOK],
    ['application/atom+xml', '<b isbn="0019" title="Tides"/>'],
    ['application/vnd.ms-excel', '0019,Tides'],
    ['text/tab-separated-values', '0019\tTides'],
  ])('%s', async (type, body) => {
    const { send } = await serve(new Books());
    expect(await send('POST /books', { 'content-type': type }, body)).toMatchObject({
      status: 201,
      json: TIDES,
    });
  });

  test.each([
    undefined,
    'image/png',
    '*/*',
    'json',
    'text/plain',
    'application/x-www-form-urlencoded',
  ])('%s gets 415, and what would be read', async (type) => {
    const books = new Books();
    const { status, headers, json } = await (
      await serve(books)
    ).send('POST /books', type ? { 'content-type': type } : {}, BOOK);
    expect([status, json.code, books.calls]).toEqual([415, 'unsupported-media-type', 0]);
    expect(headers.accept).toMatch(/^application\/json, application\/xml, text\/xml, text\/csv, /);
  });

  test('no body is a 400, unless it is optional', async () => {
    const books = new Books();
    const { send } = await serve(books);
    for (const body of [undefined, []]) {
      expect((await send('POST /books', {}, body)).json.code).toBe('missing-body');
      expect((await send('PUT /books', CSV_BODY, body)).status).toBe(204);
    }
    expect(books.calls).toBe(200);
  });
});

describe('choosing the writer', () => {
  test('a response is labelled, and varies', async () => {
    const { headers, text } = await (
      await serve(new Books())
    ).send('GET /books', { accept: 'text/csv;charset=latin1' });
    expect(headers).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      vary: 'Accept',
      'x-content-type-options': 'nosniff',
    });
    expect(text).toBe('isbn,title\r\n0019,Tides\r\n0027,Oak\r\n');
  });

  test('a 406 comes before the handler, and never where there is no body to send', async () => {
    const books = new Books();
    const { send } = await serve(books);
    const headers = { ...JSON_BODY, accept: 'image/png' };
    expect(await send('POST /books', headers, BOOK)).toMatchObject({
      status: 406,
      json: { detail: expect.stringContaining('text/csv') },
    });
    expect(books.calls).toBe(0);
    expect((await send('PUT /books', headers, '[]')).status).toBe(204);
  });

  test("a type's own format comes first, then the default", async () => {
    const { send } = await serve(new Books(), {
      negotiation: { defaultMediaType: 'application/xml' },
    });
    expect((await send('GET /books')).type).toBe('application/xml');
    expect(await send('GET /books/name')).toMatchObject({
      type: 'text/plain',
      text: 'Été',
      headers: { 'content-length': '5' },
    });
    expect((await send('GET /books/name', { accept: 'application/json' })).text).toBe('"Été"');
  });

  test('consumes and produces narrow a route, and may name what is not offered otherwise', async () => {
    const { send } = await serve(new Books());
    expect((await send('POST /books/narrow', JSON_BODY, BOOK)).status).toBe(415);
    expect((await send('POST /books/narrow', CSV_BODY, '0019,Tides')).text).toBe(
      'isbn\ttitle\r\n0019\tTides\r\n',
    );
    expect(
      (await send('POST /books/narrow', { ...CSV_BODY, accept: 'application/*;q=1' }, '0019,Tides'))
        .type,
    ).toBe('application/vnd.shelf+json');
    const cover = await send(
      'POST /books/cover',
      { 'content-type': 'image/gif' },
      Buffer.of(0xff, 0),
    );
    expect([cover.headers['content-type'], [...cover.bytes]]).toEqual(['image/png', [0xff, 0]]);
  });

  test('?format= is off by default, and then comes before Accept', async () => {
    expect((await (await serve(new Books())).send('GET /books?format=csv')).type).toBe(
      'application/json',
    );
    const { send } = await serve(new Books(), { negotiation: { formatParameter: 'format' } });
    expect((await send('GET /books?format=CSV', { accept: 'application/json' })).type).toBe(
      'text/csv',
    );
    expect((await send('GET /books?format=pdf')).json.detail).toMatch(/json, xml, csv, ndjson/);
    expect((await send('GET /nothing?format=xml')).type).toBe('application/problem+xml');
  });
});

describe('@RestController', () => {
  @RestController()
  class Inferred {
    value: unknown;
    @GetMapping() @PostMapping() get() {
      return this.value;
    }
  }
  const user = Object.assign(new User(), { id: 1, username: 'ann', password: 'secret' });

  test.each([
    ['hi', '*/*', 'hi'],
    [Uint8Array.of(104), '*/*', 'h'],
    [null, '*/*', 'null'],
    [user, '*/*', '{"id":1,"username":"ann"}'],
    [[user], 'text/csv', 'id,username\r\n1,ann\r\n'],
    [{ user }, 'text/csv', 'user.id,user.username\r\n1,ann\r\n'],
  ])('takes the type from the value %#', async (value, accept, text) => {
    const { send } = await serve(Object.assign(new Inferred(), { value }));
    expect((await send('GET /', { accept })).text).toBe(text);
  });

  test('where nothing fits the value, only GET is refused', async () => {
    const { send } = await serve(Object.assign(new Inferred(), { value: user }));
    expect((await send('GET /', { accept: 'text/plain' })).status).toBe(406);
    expect(await send('POST /', { accept: 'text/plain' })).toMatchObject({
      status: 200,
      type: 'application/json',
    });
  });
});

describe('JSONP', () => {
  @RestController()
  class Old {
    @GetMapping('/open', { produces: ['application/javascript', 'application/json'] })
    @PostMapping('/open', { produces: ['application/javascript', 'application/json'] })
    @GetMapping('/closed')
    @ResponseBody(Object)
    get() {
      return { a: '</script>\u2028' };
    }
  }

  test('serves a GET with a plain callback on a route that names it, and nothing else', async () => {
    const { send } = await serve(new Old(), { converters: [new JsonpConverter()] });
    expect(await send('GET /open?callback=app.on_1')).toMatchObject({
      type: 'application/javascript',
      text: '/**/app.on_1({"a":"\\u003c/script>\\u2028"});',
    });
    expect((await send('GET /open?callback=alert(1)')).status).toBe(400);
    for (const line of ['GET /open', 'POST /open?callback=f', 'GET /closed?callback=f']) {
      expect((await send(line)).type).toBe('application/json');
      expect((await send(line, { accept: 'application/javascript' })).status).toBe(406);
    }
  });
});

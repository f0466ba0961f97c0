import express from 'express';
import {
  Args,
  Controller,
  ControllerAdvice,
  createApp,
  createRouter,
  DeleteMapping,
  ExceptionHandler,
  GetMapping,
  PathVariable,
  PostMapping,
  RequestBody,
  RequestMapping,
  RequestParam,
  RequestPart,
  ResponseBody,
  ResponseStatus,
  RestController,
} from 'conneg';
import { adopt, CSV_BODY, JSON_BODY, serve } from '#test/http';
import { Book, TIDES } from '#test/models';

@RestController()
@RequestMapping('/books/')
class Books {
  @GetMapping('{id}') @PathVariable('id') one(id: string) {
    return `book ${id}`;
  }
  @DeleteMapping('/:key') remove() {}
  @GetMapping('/new') newest() {
    return 'newest';
  }
  @GetMapping('/{id}.csv') @PathVariable('id') file(id: string) {
    return `file ${id}`;
  }
  @GetMapping('/本 (1)/*rest') @PathVariable('rest') below(rest: string) {
    return `below ${rest}`;
  }
  @PostMapping() @RequestBody(Book) add(book: Book) {
    return book;
  }
}

describe('an app', () => {
  test.each([
    ['/books/a%2Fb', 'book a/b'],
    ['/books/new', 'newest'],
    ['/BOOKS/new/', 'newest'],
    ['/books/7.csv', 'file 7'],
    ['/books/%E6%9C%AC%20(1)/a/b', 'below a/b'],
  ])('routes %s', async (path, text) => {
    expect((await (await serve(new Books())).send(`GET ${path}`)).text).toBe(text);
  });

  test('answers HEAD, OPTIONS, 405, 404 and a path that cannot be decoded', async () => {
    const { send } = await serve(new Books());
    const allow = 'GET, HEAD, DELETE, OPTIONS';
    expect(await send('HEAD /books/1')).toMatchObject({
      status: 200,
      text: '',
      headers: { 'content-length': '6' },
    });
    expect(await send('OPTIONS /books/1')).toMatchObject({ status: 204, headers: { allow } });
    expect(await send('PUT /books/new')).toMatchObject({
      status: 405,
      headers: { allow },
      json: { code: 'method-not-allowed' },
    });
    expect((await send('GET /nothing?secret=1')).json).toMatchObject({
      status: 404,
      instance: '/nothing',
    });
    expect((await send('GET /books/%E9')).json).toMatchObject({
      status: 400,
      code: 'invalid-parameter',
    });
  });

  test('a subclass has the routes of its base class', async () => {
    @RestController('/more')
    class More extends Books {
      override newest() {
        return 'newer';
      }
    }
    expect((await (await serve(new More())).send('GET /more/new')).text).toBe('newer');
  });
});

describe('a router in an Express app', () => {
  const router = (options = {}) => createRouter({ controllers: [new Books()], ...options });

  test('passes on what it does not serve, untouched by its middleware', async () => {
    const guard = jest.fn((_request, _response, next) => next());
    const host = express().use(
      '/api',
      router({ middleware: [guard] }),
      (_request, response) => void response.send('host'),
    );
    const { send } = await adopt(host.listen(0, '127.0.0.1'));
    for (const line of ['GET /api/other', 'PUT /api/books/1', 'OPTIONS /api/other'])
      expect((await send(line)).text).toBe('host');
    expect(guard).not.toHaveBeenCalled();
    expect((await send('GET /api/books/1')).text).toBe('book 1');
  });

  test("agrees with a strict host's guards on what a path is", async () => {
    const host = express().enable('case sensitive routing').enable('strict routing');
    host.get('/books/new', (_request, response) => void response.sendStatus(401)).use(router());
    const { send } = await adopt(host.listen(0, '127.0.0.1'));
    for (const path of ['/books/new', '/BOOKS/new', '/books/new/'])
      expect((await send(`GET ${path}`)).text).not.toBe('newest');
    expect((await send('GET /books/A')).text).toBe('book A');
  });

  test('binds a body that earlier middleware has read', async () => {
    const host = express().use(
      express.json(),
      express.urlencoded(),
      express.text({ type: 'text/csv' }),
      express.raw({ type: 'text/xml' }),
      router(),
    );
    const { send } = await adopt(host.listen(0, '127.0.0.1'));
    expect(
      (await send('POST /books', JSON_BODY, JSON.stringify({ ...TIDES, admin: true }))).json,
    ).toEqual(TIDES);
    expect((await send('POST /books', CSV_BODY, '0019,Tides')).json).toEqual(TIDES);
    expect(
      (await send('POST /books', { 'content-type': 'text/xml' }, '<b isbn="0019" title="Tides"/>'))
        .json,
    ).toEqual(TIDES);
    expect((await send('POST /books', JSON_BODY, '{}')).json.errors).toHaveLength(2);
    expect((await send('POST /books', JSON_BODY, [])).json.code).toBe('missing-body');
    expect(
      (
        await send(
          'POST /books',
          { 'content-type': 'application/x-www-form-urlencoded' },
          'isbn=1&title=A',
        )
      ).status,
    ).toBe(415);
  });
});

describe('a mistake in set-up names the class and method', () => {
  const withMethod = (...decorators: any[]) => {
    const all: any = (...args: unknown[]) => decorators.forEach((decorator) => decorator(...args));
    @Controller()
    class Faulty {
      @all method(_first?: unknown) {}
    }
    return new Faulty();
  };
  const bound = RequestParam('q');

  test.each([
    [[GetMapping()], /parameter 1 is unbound/],
    [[GetMapping(), bound, bound], /bound twice/],
    [[bound], /no mapping/],
    [[GetMapping('/{id}'), PathVariable('key')], /PathVariable\('key'\)/],
    [[GetMapping('/{id:\\d+}'), bound], /can't be read/],
    [[GetMapping('/a/{x}'), GetMapping('/A/:y'), bound], /already handled by Faulty.method/],
    [
      [PostMapping({ consumes: 'image/png' }), RequestBody(Book)],
      /no converter reads Book as image\/png/,
    ],
    [
      [GetMapping({ produces: ['text/csv', 'text/html'] }), bound, ResponseBody(Book)],
      /no converter writes Book as text\/html/,
    ],
    [[GetMapping({ produces: 'csv' }), bound, ResponseBody(Book)], /no media type/],
    [[GetMapping(), bound, ResponseBody(undefined as any)], /type is undefined/],
    [[GetMapping(), bound, ResponseBody(Book), ResponseStatus(204)], /no body/],
    [[PostMapping(), Args(RequestBody(Book), RequestBody(Book))], /one body/],
    [[PostMapping(), RequestPart('file', Book)], /multipart\/form-data/],
    [[GetMapping(), RequestParam('n', Number, { min: 1, defaultValue: 0 })], /defaultValue/],
    [[GetMapping({ limits: { body: -1 } }), bound], /limits.body/],
  ])('%#: %p', (decorators, message) => {
    const start = () => createApp({ controllers: [withMethod(...decorators)] });
    expect(start).toThrow(/^Faulty\.method: /);
    expect(start).toThrow(message);
  });

  test('and so do mistakes in the options', () => {
    @ControllerAdvice()
    class Twice {
      @ExceptionHandler(Error) first() {}
      @ExceptionHandler(Error) second() {}
    }
    expect(() => createApp({ controllers: [Books] })).toThrow(/new Books\(\)/);
    expect(() => createApp({ controllers: [new Book()] })).toThrow(/Book: .*@Controller/);
    expect(() => createApp({ controllers: [new Books()], defaultConverters: false })).toThrow(
      /Books\.\w+: no converter/,
    );
    expect(() => createApp({ controllers: [], advice: [new Twice()] })).toThrow(
      /Twice.second: .*Twice.first/,
    );
    expect(() => createApp({ controllers: [], negotiation: { defaultMediaType: 'a/b' } })).toThrow(
      /defaultMediaType/,
    );
  });
});

test('a path may go on after a wildcard or a variable', async () => {
  @RestController()
  class Files {
    @GetMapping('/files/*path') @PathVariable('path') file(path: string) {
      return `file ${path}`;
    }
    @GetMapping('/files/*path/meta') @PathVariable('path') meta(path: string) {
      return `meta ${path}`;
    }
    @GetMapping('/jobs/{id}:log') @PathVariable('id') log(id: string) {
      return `log ${id}`;
    }
  }
  const { send } = await serve(new Files());
  const answers = await Promise.all(
    ['/files/a/b', '/files/a/meta', '/jobs/7:log'].map((path) => send(`GET ${path}`)),
  );
  expect(answers.map(({ text }) => text)).toEqual(['file a/b', 'meta a', 'log 7']);
});

import { AsyncLocalStorage } from 'node:async_hooks';
import { gunzipSync } from 'node:zlib';
import express, { type RequestHandler } from 'express';
import {
  GetMapping,
  Middleware,
  PostMapping,
  RequestBody,
  RequestContext,
  RequestParam,
  ResponseBody,
  RestController,
} from 'conneg';
import { JSON_BODY, serve, until } from '#test/http';
import { Book, TIDES } from '#test/models';

const [compression, cookieParser, helmet, morgan, session] = [
  'compression',
  'cookie-parser',
  'helmet',
  'morgan',
  'express-session',
].map((name) => jest.requireActual<any>(name));

const mark =
  (name: string): RequestHandler =>
  (request, response, next) => {
    response.append('X-Ran', name + (request.params.id ?? ''));
    next();
  };
const storage = new AsyncLocalStorage<string>();

@RestController()
@Middleware(mark('class'))
class Guarded {
  @PostMapping('/books/{id}')
  @Middleware(mark('a'), mark('b'))
  @Middleware(mark('c'))
  @RequestBody(Book)
  add(_book: Book) {
    return storage.getStore();
  }
  @GetMapping('/context') @RequestContext() context({ request }: RequestContext) {
    const { cookies, session, app } = request as any;
    session.visits = 1;
    return { cookies, outer: app.get('title') === undefined };
  }
  @GetMapping('/many') @ResponseBody([Book]) @RequestParam('count', Number) async *many(
    count: number,
  ) {
    for (let n = 0; n < count; n++) yield TIDES;
  }
  @GetMapping('/declined') @Middleware((_request, _response, next) => next('route')) declined() {}
}
const BOOK = JSON.stringify(TIDES);

test('runs from the app inwards, before the body is read and before a 404', async () => {
  const { send } = await serve(new Guarded(), { middleware: [mark('app')] });
  expect(await send('POST /books/1', {}, 'x')).toMatchObject({
    status: 415,
    headers: { 'x-ran': 'app1, class1, a1, b1, c1' },
  });
  expect(await send('GET /nothing')).toMatchObject({ status: 404, headers: { 'x-ran': 'app' } });
  expect(await send('GET /declined')).toMatchObject({
    status: 404,
    headers: { 'x-ran': 'app, class' },
  });
});

test.each<[RequestHandler, number, string]>([
  [
    (_request, _response, next) => next(Object.assign(new Error('Log in.'), { status: 401 })),
    401,
    'Log in.',
  ],
  [() => Promise.reject(new Error('secret')), 500, 'The server failed to handle the request.'],
  [express.json({ limit: 5 }), 413, 'request entity too large'],
])('its error %# becomes a problem', async (middleware, status, detail) => {
  const { send } = await serve(new Guarded(), { middleware: [middleware] });
  expect((await send('POST /books/1', JSON_BODY, BOOK)).json).toMatchObject({ status, detail });
});

test('its AsyncLocalStorage context reaches the handler', async () => {
  const { send } = await serve(new Guarded(), {
    middleware: [(_request, _response, next) => storage.run('trace-1', next)],
  });
  expect((await send('POST /books/1', JSON_BODY, [BOOK.slice(0, 9), BOOK.slice(9)])).text).toBe(
    'trace-1',
  );
});

test("common middleware and sub-apps work on the app's own request and response classes", async () => {
  const lines: string[] = [];
  const subApp = express()
    .set('title', 'sub')
    .get(
      '/sub/:name',
      (request, response) =>
        void response.json([request.params.name, request.app.get('title'), request.query.q]),
    );
  const { send } = await serve(new Guarded(), {
    middleware: [
      morgan(':status :res[content-type]', {
        stream: { write: (line: string) => lines.push(line) },
      }),
      helmet(),
      compression(),
      cookieParser(),
      session({ secret: 'test', resave: false, saveUninitialized: false }),
      express.static(__dirname),
      subApp,
    ],
  });
  const context = await send('GET /context', { cookie: 'a=b' });
  expect(context).toMatchObject({
    json: { cookies: { a: 'b' }, outer: true },
    headers: {
      'x-frame-options': 'SAMEORIGIN',
      'set-cookie': [expect.stringContaining('connect.sid')],
    },
  });
  expect((await send('GET /sub/x?q=1')).json).toEqual(['x', 'sub', '1']);
  expect((await send('GET /run-middleware.ts')).text).toContain('runMiddleware');
  const many = await send('GET /many?count=20000', {
    'accept-encoding': 'gzip',
    accept: 'text/csv',
  });
  expect(many.headers.vary).toBe('Accept, Accept-Encoding');
  expect(gunzipSync(many.bytes).toString().split('\r\n')).toHaveLength(20_002);
  await until(() => lines.length === 4);
  expect(lines[0]).toBe('200 application/json; charset=utf-8\n');
});

test('an override that is decorated again keeps its inherited middleware, in its order', async () => {
  const signIn: RequestHandler = (_request, response, next) => (
    (response.locals.status = 401),
    next()
  );
  @RestController()
  class Base {
    @Middleware(signIn, (_request, response) => void response.sendStatus(response.locals.status))
    @GetMapping()
    get() {}
  }
  class Derived extends Base {
    @Middleware(signIn) @GetMapping() override get() {}
  }
  expect((await (await serve(new Derived())).send('GET /')).status).toBe(401);
});

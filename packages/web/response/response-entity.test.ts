import {
  Args,
  GetMapping,
  PutMapping,
  RequestContext,
  RequestParam,
  ResponseBody,
  ResponseEntity,
  RestController,
} from 'conneg';
import { serve } from '#test/http';
import { Book, TIDES } from '#test/models';

@RestController()
class Answering {
  version = 1;
  constructor(private readonly result: () => any = () => TIDES) {}

  @GetMapping() @ResponseBody(Book) get() {
    return this.result();
  }
  @GetMapping('/versioned') @ResponseBody(Book) versioned() {
    return ResponseEntity.ok(TIDES).eTag(this.version);
  }
  @PutMapping('/versioned')
  @Args(RequestContext(), RequestParam('new', Boolean, { defaultValue: false }))
  put({ checkPreconditions }: RequestContext, isNew: boolean) {
    checkPreconditions(isNew ? undefined : this.version);
    return ResponseEntity.noContent().eTag(++this.version);
  }
}
const answer = async (result: () => unknown, headers = {}) =>
  (await serve(new Answering(result))).send('GET /', headers);

test('status, headers and location', async () => {
  const entity = ResponseEntity.created('/books/本 1%2F\r\n')
    .header('Set-Cookie', 'a=1')
    .header('set-cookie', 'b=2')
    .header('Vary', 'Cookie, accept');
  expect(await answer(() => entity.body(TIDES))).toMatchObject({
    status: 201,
    json: TIDES,
    headers: {
      location: '/books/%E6%9C%AC%201%2F%0D%0A',
      'set-cookie': ['a=1', 'b=2'],
      vary: 'accept, Cookie',
    },
  });
  expect(await answer(() => ResponseEntity.noContent())).toMatchObject({
    status: 204,
    type: undefined,
    text: '',
  });
  expect(() => entity.header('X-Note', 'a\r\nb')).toThrow();
});

test('a fixed content type overrules Accept', async () => {
  expect(
    (
      await answer(() => ResponseEntity.ok(TIDES).contentType('text/csv'), {
        accept: 'application/json',
      })
    ).text,
  ).toBe('isbn,title\r\n0019,Tides\r\n');
});

test.each([
  ['books.csv', 'attachment; filename="books.csv"'],
  ['本棚.csv', `attachment; filename="__.csv"; filename*=UTF-8''%E6%9C%AC%E6%A3%9A.csv`],
  ['é.csv', `attachment; filename="_.csv"; filename*=UTF-8''%C3%A9.csv`],
  ['../a"\r\n.csv', `attachment; filename=".._a___.csv"; filename*=UTF-8''.._a%22__.csv`],
])('attachment(%j)', async (name, header) => {
  expect(
    (await answer(() => ResponseEntity.ok(TIDES).attachment(name))).headers['content-disposition'],
  ).toBe(header);
});

test("a body that can't be written takes its headers with it", async () => {
  const { status, headers } = await answer(() =>
    ResponseEntity.ok({ isbn: 1 }).attachment('a.csv').header('Cache-Control', 'max-age=60'),
  );
  expect([status, headers['content-disposition'], headers['cache-control']]).toEqual([
    500,
    undefined,
    undefined,
  ]);
});

test.each(['/', '/versioned'])('the ETag of %s differs by format, and gives 304', async (path) => {
  const { send } = await serve(new Answering());
  const { etag } = (await send(`GET ${path}`, { accept: 'application/xml' })).headers;
  const conditional = { 'if-none-match': `"other", ${etag}`, 'cache-control': 'no-cache' };
  expect(await send(`GET ${path}`, { ...conditional, accept: 'application/xml' })).toMatchObject({
    status: 304,
    text: '',
    headers: { etag, vary: 'Accept' },
  });
  expect((await send(`GET ${path}`, { ...conditional, accept: 'text/xml' })).status).toBe(200);
});

test('If-Match guards a change, with the ETag of any format', async () => {
  const controller = new Answering();
  const { send } = await serve(controller);
  const etag = (await send('GET /versioned', { accept: 'text/csv' })).headers.etag!;
  const put = async (headers: Record<string, string>, query = '') =>
    (await send(`PUT /versioned${query}`, headers)).status;
  expect([
    await put({ 'if-match': `W/${etag}` }),
    await put({ 'if-match': etag }),
    await put({ 'if-match': etag }),
  ]).toEqual([412, 204, 412]);
  expect([await put({ 'if-none-match': '*' }), await put({ 'if-match': '*' }, '?new=1')]).toEqual([
    412, 412,
  ]);
  expect(controller.version).toBe(2);
  expect([
    await put({ 'if-match': '"2"' }),
    await put({ 'if-none-match': '*' }, '?new=1'),
    await put({}),
  ]).toEqual([204, 204, 204]);
});

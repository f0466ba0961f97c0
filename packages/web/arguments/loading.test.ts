import { once } from 'node:events';
import { connect } from 'node:net';
import express from 'express';
import {
  Args,
  Field,
  GetMapping,
  HttpError,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestContext,
  RequestHeader,
  RequestParam,
  RestController,
  streamOf,
} from 'conneg';
import { gather, read } from '#test/codec';
import { CSV_BODY, JSON_BODY, serve } from '#test/http';
import { Book, TIDES, Work } from '#test/models';

const User = RequestHeader('X-User', String, { required: false }).mapAsync(async (name) => {
  if (!name) throw new HttpError(401, 'Sign in.');
  return { name };
});

class Filter {
  @Field([Number], { optional: true }) ids?: number[];
}

@RestController()
class Shop {
  ran = false;
  @PostMapping('/books')
  @Args(
    RequestParam('n', Number),
    User.map(({ name }) => name),
    RequestBody(Book).mapAsync(async ({ title }) => title),
  )
  add(n: number, name: string, title: string) {
    return { n, name, title };
  }
  @GetMapping('/later')
  @Args(
    RequestParam('fail', Boolean).map(async (fail) =>
      fail ? Promise.reject(new HttpError(403)) : 'value',
    ),
  )
  async later(promise: Promise<string>) {
    this.ran = true;
    return { promised: promise instanceof Promise, value: await promise };
  }
  @GetMapping('/lists/{names}')
  @Args(
    PathVariable('names', [String]),
    RequestHeader('X-Tags', [String], { required: false }),
    RequestParam(Filter),
  )
  lists(names: string[], tags: string[] | undefined, { ids }: Filter) {
    return { names, tags, ids };
  }
  @PutMapping('/whole') @RequestBody([Book]) whole(_books: Book[]) {}
  @PutMapping('/piece') @Args(RequestBody(Uint8Array), RequestContext()) piece(
    _bytes: Uint8Array,
  ) {}
  @PostMapping('/twice') @RequestBody(streamOf(Book)) async twice(books: AsyncIterable<Book>) {
    return [await gather(books), await gather(books)];
  }
}

test('mapAsync gives the awaited value, and its refusal comes before any 400', async () => {
  const { send } = await serve(new Shop());
  const answer = await send(
    'POST /books?n=1',
    { ...JSON_BODY, 'x-user': 'ada' },
    JSON.stringify(TIDES),
  );
  expect(answer.json).toEqual({ n: 1, name: 'ada', title: 'Tides' });
  expect((await send('POST /books?n=x', JSON_BODY, '{')).status).toBe(401);
  expect((await send('POST /books?n=x', { ...JSON_BODY, 'x-user': 'ada' }, '{')).json.code).toBe(
    'invalid-parameter',
  );
});

test("map's promise stays one, but keeps the handler from running if it rejects", async () => {
  const shop = new Shop();
  const { send } = await serve(shop);
  expect([(await send('GET /later?fail=yes')).status, shop.ran]).toEqual([403, false]);
  expect((await send('GET /later?fail=no')).json).toEqual({ promised: true, value: 'value' });
});

test('a list is split only where it is separated, and loses no spelling of its name', async () => {
  const { send } = await serve(new Shop());
  expect(
    (await send('GET /lists/a%2Cb,%C3%A9,,c?ids[]=1&ids%5B%5D=2', { 'x-tags': 'W/"a,b", c' })).json,
  ).toEqual({
    names: ['a,b', 'é', '', 'c'],
    tags: ['W/"a,b"', 'c'],
    ids: [1, 2],
  });
  expect((await send('GET /lists/a?ids[10]=2&ids[9]=1')).json.ids).toEqual([1, 2]);
});

test('a form takes an object or a list as JSON', async () => {
  const form = (fields: Record<string, string>) =>
    read(
      Work,
      'application/x-www-form-urlencoded',
      new URLSearchParams({ title: 'A', ...fields }).toString(),
    );
  expect(
    await form({ author: '{"name":"B"}', tags: '["c","d"]', editors: '[{"name":"E"}]' }),
  ).toEqual({
    title: 'A',
    author: { name: 'B' },
    tags: ['c', 'd'],
    editors: [{ name: 'E' }],
  });
  expect((await form({ tags: '[draft] one' })).tags).toEqual(['[draft] one']);
  await expect(form({ author: '{"name":"B"}', 'author.born': '1' })).rejects.toThrow('Keep one');
  await expect(form({ author: 'B' })).rejects.toThrow('Expected JSON');
});

test('a part is not taken for the whole, unless the handler can know', async () => {
  const { send } = await serve(new Shop());
  expect(
    (await send('PUT /whole', { ...CSV_BODY, 'content-range': 'bytes 0-2/90' }, '1,A')).json.code,
  ).toBe('partial-body');
  expect(
    (await send('PUT /whole', { ...CSV_BODY, 'content-range': 'bytes 0-2/3' }, '1,A')).status,
  ).toBe(204);
  expect(
    (
      await send(
        'PUT /piece',
        { 'content-type': 'application/octet-stream', 'content-range': 'bytes 0-2/90' },
        '1,A',
      )
    ).status,
  ).toBe(204);
});

test('a streamed body that is iterated twice throws', async () => {
  const { send, logged } = await serve(new Shop());
  expect((await send('POST /twice', CSV_BODY, '1,A')).status).toBe(500);
  expect(logged[0].message).toMatch('already been read');
});

describe('a client that expects 100 Continue', () => {
  async function ask(port: number, path: string, ...headers: string[]) {
    const socket = connect(port, '127.0.0.1').setEncoding('latin1');
    socket.write(
      [`${path} HTTP/1.1`, 'Host: a', 'Expect: 100-continue', ...headers, '\r\n'].join('\r\n'),
    );
    const status = async () => Number((await once(socket, 'data'))[0].slice(9, 12));
    return { socket, status };
  }

  test.each([
    ['PUT /whole', 415, 'Content-Type: image/png', 'Transfer-Encoding: chunked'],
    ['PUT /whole', 413, 'Content-Type: text/csv', 'Content-Length: 99999999'],
    ['POST /books?n=1', 401, 'Content-Type: text/csv', 'Content-Length: 3'],
  ])('for %s gets its %d instead', async (line, status, ...headers) => {
    const asking = await ask((await serve(new Shop())).port, line, ...headers);
    expect(await asking.status()).toBe(status);
  });

  test.each([[[]], [[express.text({ type: '*/*' })]]])(
    'is asked for its body by whoever reads it',
    async (middleware) => {
      const { socket, status } = await ask(
        (await serve(new Shop(), { middleware })).port,
        'PUT /whole',
        'Content-Type: text/csv',
        'Content-Length: 3',
      );
      expect(await status()).toBe(100);
      socket.write('1,A');
      expect(await status()).toBe(204);
    },
  );
});

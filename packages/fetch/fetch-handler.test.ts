import { setImmediate as nextTurn } from 'node:timers/promises';
import { fetchHandler, HttpError, importOf, ResponseEntity, streamOf } from 'conneg/fetch';
import { z } from 'zod';
import { chunked } from '#test/codec';
import { until } from '#test/http';

// The table of exchanges in test/system/hosts.test.ts has what every host answers alike.
const Row = z.object({ sku: z.string() });
const URL = 'https://shop.test/items?page=2';

const get = (init?: RequestInit) => new Request(URL, init);
const post = (body: any, headers = {}) =>
  new Request(URL, {
    method: 'POST',
    headers: { 'content-type': 'text/csv', ...headers },
    body,
    duplex: 'half',
  } as RequestInit);

/** A body of many chunks, which tells how far it was read. */
function longBody(chunkCount: number) {
  const state = { pulled: 0 };
  const body = new ReadableStream({
    pull(controller) {
      controller.enqueue(Buffer.from(state.pulled++ === 0 ? 'sku\n' : 'a\n'.repeat(10_000)));
      if (state.pulled === chunkCount) controller.close();
    },
  });
  return Object.assign(state, { body });
}

test("the handler gets the request, and the host's further arguments", async () => {
  const handle = fetchHandler({ body: [Row] }, ({ body, request }, context: object) => ({
    body,
    url: request.url,
    context,
  }));
  const response = await handle(post('sku\na\n'), { id: 7 });
  expect(await response.json()).toEqual({ body: [{ sku: 'a' }], url: URL, context: { id: 7 } });
});

test('nothing is a 204, and a route with no body leaves the request unread', async () => {
  let text;
  const response = await fetchHandler(
    {},
    async ({ request }) => void (text = await request.text()),
  )(post('x'));
  expect([response.status, response.body, text]).toEqual([204, null, 'x']);
});

test("the handler's own Response is given as it is, whatever is declared", async () => {
  const own = Response.redirect('https://shop.test/done', 303);
  expect(await fetchHandler({ body: [Row], response: [Row] }, () => own)(post('sku\na\n'))).toBe(
    own,
  );
});

test('its own Response may stream from the body, whose rest is discarded after it', async () => {
  const source = longBody(50);
  const handle = fetchHandler({ body: streamOf(Row) }, ({ body }) => {
    const rows = body[Symbol.asyncIterator]();
    const firstSku = new ReadableStream({
      async pull(controller) {
        await nextTurn();
        controller.enqueue(Buffer.from((await rows.next()).value.sku));
        controller.close();
      },
    });
    return new Response(firstSku, { status: 202 });
  });

  const response = await handle(post(source.body));
  expect([response.status, await response.text()]).toEqual([202, 'a']);
  await until(() => source.pulled === 50);
});

test.each([new Error('It broke.'), new HttpError(500, 'hunter2'), null])(
  "%s is the host's to answer",
  async (error) => {
    const handle = fetchHandler({}, () => Promise.reject(error));
    await expect(handle(get())).rejects.toBe(error);
  },
);

test("a source that fails before its first item is the host's too, and later fails the body", async () => {
  async function* failing(count: number) {
    for (let n = 0; n < count; n++) yield { sku: 'a' };
    await nextTurn();
    await nextTurn();
    throw new Error('The cursor failed.');
  }
  const handle = fetchHandler({ response: [Row] }, (_, count: number) => failing(count));
  await expect(handle(get(), 0)).rejects.toThrow('The cursor failed.');
  await expect((await handle(get(), 1)).text()).rejects.toThrow('The cursor failed.');
});

test.each(['cancels the body', 'aborts the signal'])(
  'a source is closed when the host %s',
  async (way) => {
    let isClosed = false;
    async function* endless() {
      try {
        while (true) yield { sku: 'a' };
      } finally {
        isClosed = true;
      }
    }
    const leaving = new AbortController();
    const response = await fetchHandler(
      { response: [Row] },
      endless,
    )(get({ signal: leaving.signal }));

    if (way === 'cancels the body') await response.body!.cancel();
    else leaving.abort();
    await until(() => isClosed);
    if (way === 'aborts the signal') await expect(response.text()).rejects.toThrow();
  },
);

test('a client that has left still has the call end', async () => {
  const handle = fetchHandler({ response: [Row] }, () => chunked([{ sku: 'a' }]));
  expect((await handle(get({ signal: AbortSignal.abort() }))).status).toBe(499);
});

test('a body that is shorter than its Content-Length never passes for whole', async () => {
  const handle = fetchHandler({ body: importOf(Row) }, async ({ body: rows }) => {
    for await (const _ of rows);
    return rows.report();
  });
  const response = await handle(post('sku\na\n', { 'content-length': '100' }));
  expect(await response.json()).toMatchObject({ code: 'truncated-body', instance: '/items' });
});

test('a body that is longer than its Content-Length is read to its end', async () => {
  const request = post(ReadableStream.from([Buffer.from('sku\na\n'), Buffer.from('b\n')]), {
    'content-length': '6',
  });
  const response = await fetchHandler({ body: [Row] }, ({ body }) => body)(request);
  expect(await response.json()).toHaveLength(2);
});

test('the call ends when the client leaves in the middle of a body', async () => {
  const leaving = new AbortController();
  const request = new Request(post(new ReadableStream()), { signal: leaving.signal });
  const answering = fetchHandler({ body: [Row] }, () => 1)(request);
  await nextTurn();
  leaving.abort();
  expect((await answering).ok).toBe(false);
});

test('a refusal comes at the limit, and the rest is discarded only afterwards', async () => {
  const source = longBody(500);
  const response = await fetchHandler(
    { body: [Row], limits: { body: 30_000 } },
    () => 1,
  )(post(source.body));
  expect([response.status, source.pulled < 20]).toEqual([413, true]);
  await until(() => source.pulled === 500);
});

test('a body that was read before is an error that says so', async () => {
  const request = post('sku\na\n');
  await request.text();
  await expect(fetchHandler({ body: [Row] }, () => 1)(request)).rejects.toThrow(/read already/);
});

test("a link is made from the request's origin, and a file needs a controller", async () => {
  const link = { toUrl: (baseUrl: string) => `${baseUrl}/items/7` };
  const created = await fetchHandler({}, () => ResponseEntity.created(link))(get());
  expect(created.headers.get('location')).toBe('https://shop.test/items/7');

  const handle = fetchHandler({}, () => ResponseEntity.file('a.txt', { root: '.' }));
  await expect(handle(get())).rejects.toThrow(/ResponseEntity.raw/);
});

test.each([
  [{ bodies: [Row] }, /no option "bodies"/],
  [{ part: 'file' }, /part needs a body/],
  [{ body: [Row], part: 'file', consumes: 'text/csv' }, /multipart/],
  [{ body: [Row], consumes: 'image/png' }, /no converter reads/],
  [{ response: [Row], produces: 'image/png' }, /no converter writes/],
])('the options %j fail at once', (options: any, message) => {
  expect(() => fetchHandler(options, () => 1)).toThrow(message);
});

test('it loads no Express', () => {
  const loaded: string[] = [];
  const loadAlone = (entry: string) =>
    jest.isolateModules(() => {
      jest.doMock('express', () => (loaded.push(entry), {}));
      jest.requireActual(entry);
    });
  ['conneg/fetch', 'conneg/xlsx', 'conneg'].forEach(loadAlone);
  jest.dontMock('express');
  expect(loaded).toEqual(['conneg']);
});

test("a host's own request object in place of a Request is named as the cause", async () => {
  const handler = fetchHandler({}, () => 'ok');
  await expect(handler({ req: { raw: get() } } as never)).rejects.toThrow('takes a web Request');
});

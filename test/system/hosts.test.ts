import { once } from 'node:events';
import { Agent, request, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { CSV_BODY, JSON_BODY, sender, XML_BODY, type Answer, type Send } from '#test/http';
import { start, stopAll } from '#test/processes';
import { workbookOf, XLSX } from '#test/workbooks';

jest.setTimeout(60_000);

const HOSTS = {
  'a controller': ['controller'],
  Hono: ['hono'],
  'Nest on Express': ['nest', 'Express'],
  'Nest on Fastify': ['nest', 'Fastify'],
};
/** The headers that are about the connection, or that a host adds to all its responses. */
const HOST_HEADERS = ['date', 'connection', 'keep-alive', 'transfer-encoding', 'x-powered-by'];

const hosts: Record<string, Awaited<ReturnType<typeof startHost>>> = {};

async function startHost(...args: string[]) {
  const cwd = join(__dirname, 'hosts');
  const command = ['--import', 'tsx', 'main.mts', ...args];
  const { match, output } = await start(process.execPath, command, /Port (\d+)\./, { cwd });
  const port = Number(match[1]);
  return { port, send: sender(port), output };
}

beforeAll(async () => {
  for (const [name, args] of Object.entries(HOSTS)) hosts[name] = await startHost(...args);
}, 120_000);
afterAll(stopAll);

const ITEMS = 'sku,price,key\nä,12345678901234567.10,hunter2\n';
const MIXED = 'SKU;Price;Note\na;1;\nb;free;\ntaken;2;\n';
const FORM = { 'content-type': 'multipart/form-data; boundary=edge' };
const LARGE = `sku,price\n${'a,1\n'.repeat(10_000)}`;

const formOf = (name: string, filename: string, content: string | Buffer) =>
  Buffer.concat([
    Buffer.from(
      `--edge\r\nContent-Disposition: form-data; name="${name}"; filename="${filename}"\r\n\r\n`,
    ),
    Buffer.from(content),
    Buffer.from('\r\n--edge--\r\n'),
  ]);

const takeEvents = async (send: Send) => (await send('GET /events')).json;

async function waitForEvents(send: Send) {
  for (let tries = 0; tries < 500; tries++) {
    const events = await takeEvents(send);
    if (events.length > 0) return events;
    await sleep(10);
  }
  return [];
}

function comparable({ status, headers, bytes }: Answer) {
  const own = Object.entries(headers).filter(([name]) => !HOST_HEADERS.includes(name));
  return { status, headers: Object.fromEntries(own), body: bytes.toString('latin1') };
}

// prettier-ignore
const EXCHANGES: [string, number, string, Record<string, string>?, any?][] = [
  ['CSV to JSON', 200, 'POST /echo', CSV_BODY, ITEMS],
  ['JSON to CSV, by weights', 200, 'POST /echo', { ...JSON_BODY, accept: 'image/png, text/csv;q=0.5, */*;q=0.1' }, '[{"sku":"a","price":12345678901234567.10}]'],
  ['XML to a workbook', 200, 'POST /echo', { ...XML_BODY, accept: XLSX }, '<l><i sku="a" price="1"/></l>'],
  ['a format in the query', 200, 'POST /echo?format=xml', CSV_BODY, ITEMS],
  ['a charset', 200, 'POST /echo', { 'content-type': 'text/csv; charset=latin1' }, Buffer.from(ITEMS, 'latin1')],
  ['a chunked body', 200, 'POST /echo', CSV_BODY, ['sku,price\na', ',1\n']],
  ['gzip', 200, 'POST /echo', { ...CSV_BODY, 'content-encoding': 'gzip' }, gzipSync(ITEMS)],
  ['JSON in gzip', 200, 'POST /echo', { ...JSON_BODY, 'content-encoding': 'gzip' }, gzipSync('[{"sku":"a","price":1}]')],
  ['broken gzip', 400, 'POST /echo', { ...CSV_BODY, 'content-encoding': 'gzip' }, ITEMS],
  ['an unknown coding', 415, 'POST /echo', { ...CSV_BODY, 'content-encoding': 'rot13' }, ITEMS],
  ['an unknown Content-Type', 415, 'POST /echo', { 'content-type': 'image/png' }, ITEMS],
  ['no Content-Type', 415, 'POST /echo', {}, ITEMS],
  ['an Accept that nothing fits', 406, 'POST /echo', { ...CSV_BODY, accept: 'image/png' }, ITEMS],
  ['no body', 400, 'POST /echo', CSV_BODY],
  ['an empty chunked body', 400, 'POST /echo', CSV_BODY, []],
  ['a part of a body', 400, 'POST /echo', { ...CSV_BODY, 'content-range': 'bytes 0-9/99' }, ITEMS],
  ['a bad value in JSON', 400, 'POST /echo', JSON_BODY, '[\n{"sku":"","price":1}]'],
  ['a problem in XML and German', 400, 'POST /echo', { ...CSV_BODY, accept: 'application/xml', 'accept-language': 'de' }, 'sku,price\na,x\n'],
  ['a body past the limit', 413, 'POST /echo', CSV_BODY, LARGE],
  ['JSON past the limit', 413, 'POST /echo', JSON_BODY, `[${' '.repeat(30_000)}]`],
  ['chunks past the limit', 413, 'POST /echo', CSV_BODY, [LARGE, LARGE]],
  ['gzip past the limit', 413, 'POST /echo', { ...CSV_BODY, 'content-encoding': 'gzip' }, gzipSync(LARGE)],
  ['a download', 200, 'GET /download', { accept: 'text/csv' }],
  ['its head', 200, 'HEAD /download', { accept: 'text/csv' }],
  ['the head of a stream', 200, 'HEAD /flood'],
  ['a download that the client has', 304, 'GET /download', { 'if-none-match': '*' }],
  ['a stream both ways', 200, 'POST /relay', { ...CSV_BODY, accept: 'application/x-ndjson' }, [LARGE, 'b,2\n']],
  ['a stream whose first item is bad', 400, 'POST /relay', CSV_BODY, 'sku,price\na,x\n'],
  ['an import', 200, 'POST /import', CSV_BODY, MIXED],
  ['an import of JSON', 200, 'POST /import', JSON_BODY, '[{"sku":"a","price":1},\n{"sku":"b"}]'],
  ['its rejected rows in German', 200, 'POST /import', { ...CSV_BODY, accept: 'text/csv', 'accept-language': 'de' }, MIXED],
  ['an import with a missing column', 400, 'POST /import', CSV_BODY, 'sku,key,Preis\n'],
  ['an upload', 200, 'POST /upload', FORM, formOf('file', 'a.csv', MIXED)],
  ['an uploaded workbook', 200, 'POST /upload', FORM, workbookOf({ sheets: { A: [['sku', 'price'], ['a', 'x']] } }).then((file) => formOf('file', 'a.xlsx', file))],
  ['an upload under another name', 400, 'POST /upload', FORM, formOf('other', 'a.csv', MIXED)],
  ['a body in place of an upload', 415, 'POST /upload', CSV_BODY, MIXED],
  ["the handler's own refusal", 409, 'GET /conflict'],
];

test.each(EXCHANGES.map(([name, ...exchange]) => [name, exchange] as const))(
  '%s gets the same answer from every host',
  async (_, [status, line, headers, body]) => {
    const answers: Record<string, object> = {};
    for (const [name, { send }] of Object.entries(hosts)) {
      const answer = comparable(await send(line, headers, await body));
      answers[name] = { ...answer, events: await takeEvents(send) };
    }

    const expected = answers['a controller'];
    expect(expected).toMatchObject({ status, body: expect.not.stringContaining('hunter2') });
    if (status >= 400) expect(expected).not.toMatchObject({ events: ['echo'] });
    expect(answers).toEqual(Object.fromEntries(Object.keys(hosts).map((name) => [name, expected])));
  },
);

describe.each(Object.keys(HOSTS))('%s', (name) => {
  const open = (method: string, path: string, headers = {}, agent: Agent | false = false) =>
    request({ host: '127.0.0.1', port: hosts[name].port, method, path, headers, agent }).on(
      'error',
      () => {},
    );
  const responseTo = async (outgoing: ReturnType<typeof open>): Promise<IncomingMessage> =>
    (await once(outgoing, 'response'))[0].on('error', () => {});

  test('sends an item while the request is still open', async () => {
    const outgoing = open('POST', '/relay', { ...CSV_BODY, accept: 'application/x-ndjson' });
    outgoing.write(`sku,price\n${'a,1\n'.repeat(30)}`);
    const response = await responseTo(outgoing);
    expect(String((await once(response, 'data'))[0])).toMatch(/^{"sku":"a"/);
    outgoing.end('b,2\n');
    await once(response.resume(), 'end');
  });

  test.each(['application/x-ndjson', 'text/event-stream'])(
    'closes the source of %s when the client leaves',
    async (accept) => {
      const response = await responseTo(open('GET', '/ticks', { accept }).end());
      await once(response, 'data');
      response.destroy();
      expect(await waitForEvents(hosts[name].send)).toEqual(['ticks closed']);
    },
  );

  test('writes no faster than the client reads', async () => {
    const response = await responseTo(open('GET', '/flood').end());
    await sleep(1500);
    response.destroy();
    expect(await waitForEvents(hosts[name].send)).toEqual(['flood held back']);
  });

  test("throws in the handler's loop when an upload is cut off", async () => {
    const outgoing = open('POST', '/import', { ...CSV_BODY, 'content-length': '100000' });
    outgoing.write(LARGE);
    await sleep(200);
    outgoing.destroy();
    expect(await waitForEvents(hosts[name].send)).toEqual(['load truncated-body']);
  });

  test.each([
    ['/echo', CSV_BODY, 413],
    ['/echo', { ...CSV_BODY, 'transfer-encoding': 'chunked' }, 413],
    ['/echo', { 'content-type': 'image/png' }, 415],
    ['/import', XML_BODY, 400],
  ])(
    'serves a kept-alive client again after refusing %s %j early',
    async (path, headers, status) => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      const statuses = [];
      for (const [to, sent, body] of [
        [path, headers, LARGE.repeat(50)],
        ['/echo', CSV_BODY, ITEMS],
      ] as const) {
        const response = await responseTo(open('POST', to, sent, agent).end(body));
        await once(response.resume(), 'end');
        statuses.push(response.statusCode);
      }
      agent.destroy();
      await takeEvents(hosts[name].send);
      expect(statuses).toEqual([status, 200]);
    },
  );

  test('gets its refusal to a client that will close the connection, as a proxy does', async () => {
    const { status } = await hosts[name].send('POST /echo', CSV_BODY, LARGE.repeat(300));
    expect(status).toBe(413);
  });

  test('has logged nothing so far', () => {
    expect(hosts[name].output()).toMatch(/^Port \d+\.\n$/);
  });

  test('never lets a stream that fails look complete, and logs why', async () => {
    const answer = await hosts[name]
      .send('GET /failing', { accept: 'text/csv' })
      .catch(() => 'cut off');
    expect(answer).toBe('cut off');
    await takeEvents(hosts[name].send);
    expect(hosts[name].output()).toContain('The cursor failed.');
  });
});

describe.each(['Express', 'Fastify'])("Nest's own features on %s", (platform) => {
  const send: Send = (...args) => hosts[`Nest on ${platform}`].send(...args);

  test('a guard comes before the body, and may throw an HttpError', async () => {
    const { status, json } = await send('POST /nest/guarded', { 'content-type': 'image/png' }, 'x');
    expect([status, json.message]).toEqual([403, 'Forbidden']);
    expect((await send('GET /nest/refusing-guard')).json).toMatchObject({ code: 'unauthorized' });
  });

  test("a global interceptor maps the value, an Observable is awaited, and a POST's status is 201", async () => {
    const headers = { ...CSV_BODY, accept: 'text/csv', 'x-shout': 'yes' };
    const { status, text } = await send('POST /nest/inherited', headers, 'sku,price\na,1\n');
    expect([status, text]).toEqual([201, 'sku,price\r\nA,1\r\n']);
  });

  test("a filter gets a refusal with its status, and any other error is Nest's", async () => {
    const { status, json } = await send('POST /nest/filtered', CSV_BODY, 'sku,price\na,x\n');
    expect([status, json]).toEqual([400, { own: 'invalid-body' }]);
    expect((await send('GET /nest/broken')).json).toEqual({
      statusCode: 500,
      message: 'Internal server error',
    });
  });

  test("an interceptor sees an entity's body, and a refusal as an HttpException", async () => {
    const { text, headers } = await send('GET /download', { accept: 'text/csv', 'x-shout': 'yes' });
    expect([text, headers['set-cookie']]).toEqual(['price,sku\r\n1.50,Ä\r\n', ['a=1', 'b=2']]);
    expect((await send('POST /nest/caught', CSV_BODY, 'sku,price\na,x\n')).status).toBe(400);
  });

  test("a stream that an interceptor holds can't end the process, and one that comes late is closed", async () => {
    await takeEvents(send);
    expect((await send('GET /nest/held')).status).toBe(500);
    expect((await send('GET /nest/late')).status).toBe(500);
    expect(await waitForEvents(send)).toEqual(['late closed']);
  });

  test("an entity on a route with no decorator is an error, and not Nest's JSON", async () => {
    expect((await send('GET /nest/undeclared')).status).toBe(500);
    expect((await send('GET /nest/wrapped')).status).toBe(500);
    expect((await send('POST /nest/untyped', CSV_BODY, ITEMS)).status).toBe(500);
  });

  test('a guard sees JSON whatever its Content-Encoding', async () => {
    const post = async (coding: string, body: string | Buffer) =>
      (await send('POST /nest/screened', { ...JSON_BODY, 'content-encoding': coding }, body))
        .status;

    expect(await post('identity', '{"name":"admin"}')).toBe(403);
    expect(await post('gzip', gzipSync('{"name":"admin"}'))).toBe(403);
    expect(await post('gzip', '{"name":"ann"}')).toBe(400);
    expect(await post('zip', '{"name":"ann"}')).toBe(415);
    expect(await post('gzip', gzipSync(' '.repeat(20_000_000)).subarray(0, -9))).toBe(413);
    expect(await post('gzip', gzipSync('{"name":"ann"}'))).toBe(201);
  });

  test('an override keeps its body, text its charset, and @Sse all its events', async () => {
    const twoItems = 'sku,price,key\na,1,k\nb,2,k\n';
    expect((await send('POST /nest/overridden', CSV_BODY, twoItems)).json[1]).toEqual({
      sku: 'b',
      price: '2',
    });
    expect((await send('POST /nest/events', CSV_BODY, twoItems)).text).toMatch(/data: a.*data: b/s);

    const latin1 = { 'content-type': 'text/plain; charset=latin1' };
    expect((await send('POST /nest/text', latin1, Buffer.from('Bär', 'latin1'))).text).toBe('Bär');
  });

  test('other routes are as they were', async () => {
    expect((await send('POST /nest/plain', JSON_BODY, '{"a":1}')).json).toEqual({ body: { a: 1 } });
    expect((await send('POST /nest/plain', CSV_BODY, 'a')).status).toBe(
      platform === 'Fastify' ? 415 : 201,
    );
    expect((await send('POST /nowhere', CSV_BODY, 'a')).status).toBe(404);
  });

  test('with no @ResponseBody, Nest sends the result unless it is an entity with no body', async () => {
    expect((await send('POST /nest/count', CSV_BODY, 'sku,price\na,1\n')).json).toEqual({
      count: 1,
    });
    expect((await send('POST /nest/count')).json).toEqual({});
    expect(await send('POST /nest/entity', CSV_BODY, ITEMS)).toMatchObject({
      status: 204,
      headers: { 'x-done': 'yes' },
    });
  });

  test('a route has its own consumes and limits', async () => {
    expect((await send('POST /nest/count', XML_BODY, '<l/>')).status).toBe(415);
    expect((await send('POST /nest/count', CSV_BODY, ITEMS)).status).toBe(413);
  });

  test('several parts are read from one upload', async () => {
    const note = '--edge\r\nContent-Disposition: form-data; name="note"\r\n\r\nhi\r\n';
    const { json } = await send('POST /nest/parts', FORM, note + formOf('file', 'a.bin', 'x'));
    expect(json).toEqual(['hi', 'a.bin']);
  });

  test("the platform's headers and hooks are kept", async () => {
    const { headers } = await send('GET /nest/headers');
    expect([headers.vary, headers['set-cookie']]).toEqual([
      'Origin, Accept',
      ['own=1', 'a=1', 'b=2'],
    ]);
    expect(headers['x-hook']).toBe(platform === 'Fastify' ? 'ran' : undefined);
  });

  test('JSON that Nest has parsed is bound from there, and no rounded number passes', async () => {
    const { send } = await startHost('nest', `${platform} parsed`);
    expect(
      (await send('POST /echo', JSON_BODY, '[{"sku":"a","price":1.5,"key":"k"}]')).json,
    ).toEqual([{ sku: 'a', price: '1.5' }]);

    const large = JSON.stringify(Array(2000).fill({ sku: 'a', price: 1 }));
    expect((await send('POST /echo', JSON_BODY, [large])).status).toBe(413);

    const deep = '['.repeat(20_000) + ']'.repeat(20_000);
    expect((await send('POST /echo', JSON_BODY, [deep])).status).toBe(400);

    const zipped = gzipSync('[{"sku":"a","price":1}]');
    const gzip = { ...JSON_BODY, 'content-encoding': 'gzip' };
    expect((await send('POST /echo', gzip, [zipped])).json).toEqual([{ sku: 'a', price: '1' }]);

    const long = '[{"sku":"a","price":12345678901234567.10}]';
    expect((await send('POST /echo', JSON_BODY, long)).status).toBe(400);
    expect((await send('POST /import', JSON_BODY, long)).json).toMatchObject({
      accepted: 0,
      rejected: 1,
    });
  });
});

test("without Nest's module, a route fails and says so", async () => {
  const { send, output } = await startHost('nest', 'Express, no module');
  expect((await send('GET /download')).status).toBe(500);
  await send('GET /events');
  expect(output()).toContain('ConnegModule.forRoot()');
});

import {
  createApp,
  CrossOrigin,
  DeleteMapping,
  GetMapping,
  PostMapping,
  RestController,
  type AppOptions,
} from 'conneg';
import { serve } from '#test/http';

const [APP, OTHER] = ['https://app.example', 'https://other.example'];

@RestController('/open')
class Open {
  @GetMapping() @CrossOrigin() get() {
    return 'open';
  }
  @PostMapping() closed() {}
}

@RestController('/own')
@CrossOrigin({ origins: [`${APP}:443/`], allowCredentials: true, exposedHeaders: ['Location'] })
class Own {
  calls = 0;
  @PostMapping() post() {
    this.calls++;
  }
  @DeleteMapping('/{id}')
  @CrossOrigin({
    originPatterns: ['https://*.shop.example', 'http://localhost:*'],
    allowedHeaders: ['X-Token'],
    maxAge: 5,
  })
  remove() {}
}

const corsOf = (headers: object) =>
  Object.fromEntries(
    Object.entries(headers).flatMap(([name, value]) =>
      name.startsWith('access-control-') ? [[name.slice(15), value]] : [],
    ),
  );

async function start(options: Partial<AppOptions> = {}) {
  const own = new Own();
  const served = await serve({ controllers: [new Open(), own], ...options });
  const preflight = (line: string, origin = APP, headers = 'x-token') => {
    const [method, path] = line.split(' ');
    return served.send(`OPTIONS ${path}`, {
      origin,
      'access-control-request-method': method!,
      'access-control-request-headers': headers,
    });
  };
  return { ...served, own, preflight };
}

test('bare @CrossOrigin() is any origin, its own method, no credentials and 30 minutes', async () => {
  const { send, preflight } = await start();
  expect(corsOf((await preflight('GET /open')).headers)).toEqual({
    'allow-origin': '*',
    'allow-methods': 'GET',
    'allow-headers': 'x-token',
    'max-age': '1800',
  });
  expect(corsOf((await send('GET /open', { origin: OTHER })).headers)).toEqual({
    'allow-origin': '*',
  });
  expect((await send('GET /open')).headers.vary).toBe('Origin, Accept');
});

test('where nothing is configured, nothing is added', async () => {
  const { send, preflight } = await start();
  for (const { status, headers } of [
    await preflight('POST /open'),
    await send('POST /open', { origin: OTHER }),
  ]) {
    expect([status, corsOf(headers), headers.vary]).toEqual([204, {}, undefined]);
  }
});

test('a class and a method combine', async () => {
  const { preflight } = await start();
  for (const origin of [APP, 'https://a.b.shop.example', 'http://localhost:4200']) {
    expect(corsOf((await preflight('DELETE /own/1', origin)).headers)).toMatchObject({
      'allow-origin': origin,
      'allow-credentials': 'true',
      'max-age': '5',
    });
  }
  for (const origin of [
    'https://shop.example',
    'https://a.shop.example.evil.example',
    'https://ashop.example',
    'http://localhost.evil.example',
    'null',
  ]) {
    expect((await preflight('DELETE /own/1', origin)).status).toBe(403);
  }
  expect((await preflight('DELETE /own/1', APP, 'x-other')).json.detail).toMatch(
    /header "x-other"/,
  );
  expect((await preflight('PUT /own/1')).json.detail).toMatch(/method "PUT"/);
});

test('another origin gets 403 before the handler; the same origin passes, also behind a trusted proxy', async () => {
  const forwarded = {
    origin: 'https://api.example',
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'api.example',
  };
  const { send, own, url } = await start();
  for (const headers of [{ origin: OTHER }, forwarded])
    expect((await send('POST /own', headers)).json.code).toBe('cors-refused');
  expect(own.calls).toBe(0);
  expect((await send('POST /own', { origin: url })).status).toBe(204);
  expect(
    (await (await start({ trustProxy: 'loopback' })).send('POST /own', forwarded)).status,
  ).toBe(204);
});

test('a preflight comes before middleware, whose answers and errors carry each header once', async () => {
  const { send, preflight } = await start({
    middleware: [
      (request, response, next) =>
        request.method === 'POST' ? void response.sendStatus(401) : next(),
    ],
  });
  expect((await preflight('POST /own')).status).toBe(204);
  for (const [line, status] of [
    ['POST /own', 401],
    ['GET /own', 405],
  ] as const) {
    const answer = await send(line, { origin: APP });
    expect([answer.status, corsOf(answer.headers)]).toEqual([
      status,
      { 'allow-origin': APP, 'allow-credentials': 'true', 'expose-headers': 'Location' },
    ]);
  }
});

test('the most specific mapping applies, also to a 404, and combines with the decorators', async () => {
  const { send, preflight } = await start({
    cors: {
      '/**': { origins: [OTHER], methods: ['get', 'post'] },
      '/own/**': { origins: ['https://third.example'] },
      '/own/7': { origins: [OTHER] },
    },
  });
  expect(await send('GET /nothing', { origin: OTHER })).toMatchObject({
    status: 404,
    headers: { 'access-control-allow-origin': OTHER },
  });
  expect((await preflight('POST /OPEN/', OTHER)).headers['access-control-allow-methods']).toBe(
    'GET, POST',
  );
  const statuses = [
    ['POST /own', OTHER],
    ['POST /own', 'https://third.example'],
    ['POST /own', APP],
    ['DELETE /own/7', OTHER],
    ['DELETE /own/8', OTHER],
  ];
  expect(
    await Promise.all(
      statuses.map(async ([line, origin]) => (await send(line!, { origin: origin! })).status),
    ),
  ).toEqual([403, 204, 204, 204, 403]);
});

test.each([
  [{ '/a': { allowCredentials: true } }, /^cors\["\/a"\]: .*credentials/],
  [{ '/a': { originPatterns: ['https://*'], allowCredentials: true } }, /credentials/],
  [{ '/own/1': { origins: ['*'] } }, /^Own\.remove: .*credentials/],
  [{ '/a': { origins: ['app.example'] } }, /no origin/],
  [{ '/a': { origins: ['https://*.example'] } }, /originPatterns/],
  [{ '/a*': {} }, /write the path/],
])('%j fails at start-up', (cors, message) => {
  expect(() => createApp({ controllers: [new Own()], cors })).toThrow(message);
});

test('a preflight is decided by the route that would serve the request', async () => {
  @RestController('/users')
  class Users {
    @DeleteMapping('/me') me() {}
    @CrossOrigin() @DeleteMapping('/{id}') any() {}
  }
  const { send } = await serve(new Users());
  const allowed = async (path: string) => {
    const headers = { origin: 'https://a.example', 'access-control-request-method': 'DELETE' };
    return (await send(`OPTIONS ${path}`, headers)).headers['access-control-allow-origin'];
  };
  expect([await allowed('/users/me'), await allowed('/users/1')]).toEqual([undefined, '*']);
});

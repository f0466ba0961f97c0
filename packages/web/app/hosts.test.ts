import { Writable } from 'node:stream';
import pino from 'pino';
import { pinoHttp } from 'pino-http';
import serverless from 'serverless-http';
import winston from 'winston';
import {
  createApp,
  createRouter,
  GetMapping,
  PutMapping,
  RequestBody,
  RequestContext,
  ResponseBody,
  ResponseEntity,
  RestController,
} from 'conneg';
import { chunked } from '#test/codec';
import { adopt, CSV_BODY, serve, until } from '#test/http';
import { Book, TIDES } from '#test/models';

@RestController()
class Shop {
  @PutMapping('/items/{id}') @ResponseBody([Book]) @RequestBody([Book]) echo(books: Book[]) {
    return ResponseEntity.ok(chunked(books)).header('Set-Cookie', 'a=b');
  }
  @GetMapping('/old-items.v1/{id}/*rest') @RequestContext() where({
    request,
    baseUrl,
  }: RequestContext) {
    return { template: request.route.path, baseUrl };
  }
  @GetMapping('/broken') broken() {
    throw new Error('It broke.');
  }
}

function records() {
  const lines: any[] = [];
  return {
    lines,
    stream: new Writable({ write: (line, _, done) => (lines.push(JSON.parse(line)), done()) }),
  };
}

test('serverless-http gets the headers', async () => {
  const handler = serverless(createApp({ controllers: [new Shop()] }).handler as any);
  const answer = await handler(
    { httpMethod: 'PUT', path: '/items/1', headers: CSV_BODY, body: '0019,Tides' },
    {},
  );
  expect(answer).toMatchObject({
    statusCode: 200,
    headers: { 'content-type': 'application/json; charset=utf-8' },
  });
  const whole: any = await handler({ httpMethod: 'GET', path: '/missing', headers: {} }, {});
  expect([whole.headers['content-type'], JSON.parse(whole.body).status]).toEqual([
    'application/problem+json; charset=utf-8',
    404,
  ]);
});

test('pino-http logs the headers that were sent', async () => {
  const { lines, stream } = records();
  const { send } = await serve(new Shop(), { middleware: [pinoHttp({}, stream)] });
  expect((await send('PUT /items/1', CSV_BODY, '0019,Tides')).json).toEqual([TIDES]);
  await until(() => lines.length > 0);
  expect(lines[0].res.headers).toMatchObject({
    'content-type': 'application/json; charset=utf-8',
    'set-cookie': 'a=b',
  });
});

test.each([
  ['pino', (stream: Writable) => pino(stream)],
  [
    'winston',
    (stream: Writable) =>
      winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }),
  ],
])('%s records the error, its stack and the route', async (_, make) => {
  const { lines, stream } = records();
  await (await serve(new Shop(), { logger: make(stream) })).send('GET /broken');
  await until(() => lines.length > 0);
  expect(JSON.stringify(lines[0])).toMatch(
    /(?=.*It broke\.\\n +at Shop\.broken)(?=.*GET \/broken failed in Shop\.broken)/,
  );
});

test('an Express 4 host keeps the port in links and in the same-origin check', async () => {
  const host = jest.requireActual<any>('express4')();
  host.use('/api', createRouter({ controllers: [new Shop()], cors: { '/**': { origins: [] } } }));
  const { send, url } = await adopt(host.listen(0, '127.0.0.1'));
  expect((await send('GET /api/old-items.v1/1/a', { origin: url })).json).toEqual({
    template: '/old-items.v1/:id/*rest',
    baseUrl: `${url}/api`,
  });
});

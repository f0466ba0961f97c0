import { createReadStream, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import { once } from 'node:events';
import { GetMapping, RequestContext, ResponseBody, ResponseEntity, RestController } from 'conneg';
import { serve, until } from '#test/http';
import { Book, TIDES } from '#test/models';

@RestController()
class Files {
  readonly idle = new PassThrough({ objectMode: true });
  waiting = false;
  pulled = 0;

  @GetMapping('/file') file() {
    return createReadStream(__filename);
  }
  @GetMapping('/typed') typed() {
    return ResponseEntity.ok(createReadStream(__filename)).contentType('text/plain');
  }
  @GetMapping('/piped') @RequestContext() piped({ response }: RequestContext) {
    return createReadStream(__filename).pipe(response.status(203).type('text/x-own'));
  }
  @GetMapping('/status') @RequestContext() status({ response }: RequestContext) {
    response.status(202);
    return 'later';
  }
  @GetMapping('/missing') missing() {
    return createReadStream(`${__filename}.missing`);
  }
  @GetMapping('/late') @ResponseBody([Book]) @RequestContext() async late({
    signal,
  }: RequestContext) {
    this.waiting = true;
    await once(signal, 'abort');
    return this.idle;
  }
  @GetMapping('/books') @ResponseBody([Book]) async *books() {
    for (; this.pulled < 100; this.pulled++) yield TIDES;
  }
}

test.each([
  ['/file', 200, 'application/octet-stream'],
  ['/typed', 200, 'text/plain'],
  ['/piped', 203, 'text/x-own'],
])('a file at %s is sent as it is', async (path, status, type) => {
  const answer = await (
    await serve(new Files())
  ).send(`GET ${path}`, { accept: 'application/json, */*' });
  expect(answer).toMatchObject({ status, type, text: readFileSync(__filename, 'utf8') });
});

test("a status set on Express's response counts", async () => {
  expect(await (await serve(new Files())).send('GET /status')).toMatchObject({
    status: 202,
    text: 'later',
  });
});

test('a stream that fails unread leaves the server running', async () => {
  const { send } = await serve(new Files());
  expect((await send('HEAD /missing')).status).toBe(200);
  expect((await send('GET /missing')).status).toBe(500);
});

test('a source that comes after the client has left is closed', async () => {
  const files = new Files();
  const socket = connect((await serve(files)).port, '127.0.0.1');
  socket.write('GET /late HTTP/1.1\r\nHost: a\r\n\r\n');
  await until(() => files.waiting);
  socket.destroy();
  await once(files.idle, 'close');
  expect(files.idle.destroyed).toBe(true);
});

test("HEAD leaves the source unread for a converter that can't stream", async () => {
  const files = new Files();
  const converters = [
    { mediaTypes: ['text/x-count'], supports: () => true, write: (all: any) => `${all.length}` },
  ];
  const answer = await (
    await serve(files, { converters })
  ).send('HEAD /books', { accept: 'text/x-count' });
  expect([answer.status, answer.type, files.pulled]).toEqual([200, 'text/x-count', 0]);
});

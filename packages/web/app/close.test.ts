import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createApp, GetMapping, RestController } from 'conneg';
import { serve, until } from '#test/http';

const SIZE = 30 * 2 ** 20;

@RestController()
class Slow {
  started = false;
  @GetMapping('/slow') async slow() {
    this.started = true;
    await sleep(300);
    return 'done';
  }
  @GetMapping('/large') large() {
    return new Uint8Array(SIZE);
  }
}

test('close() waits for a running handler and a slow reader, but not for idle connections', async () => {
  const slow = new Slow();
  const { app, url, port, send } = await serve(slow);
  const agent = new Agent({ keepAlive: true });
  const silent = connect(port, '127.0.0.1').resume();
  const [large] = (await once(get(`${url}/large`, { agent }), 'response')) as [IncomingMessage];
  const running = send('GET /slow');
  await until(() => slow.started);

  const closed = app.close();
  await expect(send('GET /slow')).rejects.toThrow('ECONNREFUSED');
  expect((await running).text).toBe('done');
  expect(Buffer.concat(await large.toArray()).length).toBe(SIZE);
  await closed;
  await until(() => silent.destroyed);
});

test('listen() rejects for a port in use', async () => {
  const { port } = await serve(new Slow());
  await expect(createApp({ controllers: [] }).listen(port, '127.0.0.1')).rejects.toThrow(
    'EADDRINUSE',
  );
});

test("close() doesn't wait for a request whose headers never end", async () => {
  const { app, port, server } = await serve({ controllers: [] });
  const socket = connect(port, '127.0.0.1').on('error', () => undefined);
  socket.write('GET / HTTP/1.1\r\nHo');
  await once(server, 'connection');
  await Promise.all([app.close(), once(socket.resume(), 'close')]);
  expect(server.listening).toBe(false);
});

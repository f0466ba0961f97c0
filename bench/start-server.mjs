import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Starts one of servers/, with so many more routes. `ask` takes a question that host.mjs answers. */
export async function startServer(name, routes = 0, flags = []) {
  const child = fork(new URL('host.mjs', import.meta.url), [name, routes], {
    execArgv: [...process.execArgv, '--expose-gc', ...flags],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const died = once(child, 'exit').then(([code]) => {
    if (code !== 0) throw new Error(`The server ${name} ended with status ${code}.`);
  });
  const [port] = await once(child, 'message');
  return {
    name,
    port,
    url: `http://127.0.0.1:${port}`,
    async ask(question) {
      child.send(question);
      return (await once(child, 'message'))[0];
    },
    stop() {
      child.disconnect();
      return died;
    },
  };
}

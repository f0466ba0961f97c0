import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = join(__dirname, '../..');

/** A program on the PATH, or in one of `folders`. */
export function findProgram(names: string[], folders: string[] = []): string {
  const places = [...folders, ...(process.env.PATH ?? '').split(delimiter)];
  const found = places
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
  if (!found)
    throw new Error(`The system tests need ${names[0]}. See .ci/run for what they install.`);
  return found;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export interface Running {
  /** Sends the signal, and resolves to the exit status. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

const running: Running[] = [];

/** Stops what was started, the last first. */
export async function stopAll() {
  for (const each of running.splice(0).reverse()) await each.stop();
}

/** Starts a program, and waits until its output matches `ready`. */
export async function start(
  command: string,
  args: string[],
  ready: RegExp,
  options: SpawnOptions = {},
) {
  const child: ChildProcess = spawn(command, args, options);
  const exited = once(child, 'exit').then(([status]) => status as number | null);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
  running.push({ stop });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk) => (output += chunk));
  while (!ready.test(output)) {
    if (child.exitCode !== null || child.signalCode !== null)
      throw new Error(`${command} ended early:\n${output}`);
    await sleep(20);
  }
  return { stop, match: ready.exec(output)!, output: () => output };
}

/** Runs a built example on a free port. */
export async function startExample(name: string, env: Record<string, string> = {}) {
  const main = join(ROOT, 'dist/examples', name, 'main.js');
  const { stop, match } = await start(process.execPath, [main], /Listening on (\S+)\. /, {
    env: { ...process.env, PORT: '0', ...env },
  });
  return { stop, url: match[1] };
}

/** Starts an OpenID provider for the sites at these URLs. `env` makes the market example use it. */
export async function startProvider(...sites: string[]) {
  const { stop, match } = await start(
    process.execPath,
    [join(ROOT, 'test/system/provider.mjs'), ...sites],
    /Issuer: (\S+) /,
  );
  return {
    stop,
    issuer: match[1],
    env: { OIDC_ISSUER: match[1], OIDC_CLIENT_SECRET: 'market secret' },
  };
}

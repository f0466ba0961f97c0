import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient, streamOf } from 'conneg/client';
import { gather } from '#test/codec';
import { findProgram, freePort, start, startExample, stopAll } from '#test/processes';
import { Employee } from '../../examples/payroll/models';

const folders: string[] = [];
afterEach(async () => {
  await stopAll();
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true });
});

function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'conneg-replicas-')));
  return folders.at(-1)!;
}

async function startPostgres() {
  const debian = '/usr/lib/postgresql';
  const places = existsSync(debian) ? readdirSync(debian).map((version) => join(debian, version, 'bin')) : [];
  const [cwd, port] = [scratchFolder(), await freePort()];
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  const init = ['-D', 'data', '-U', 'payroll', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  execFileSync(findProgram(['initdb'], places), init, { cwd, ...user });
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
  await start(findProgram(['postgres'], places), args, /ready to accept connections/, { cwd, ...user });
  return `postgres://payroll@127.0.0.1:${port}/postgres`;
}

async function startNginx(replicas: { url: string }[]) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log stderr notice; events {}
    http {
      access_log off; ${temporary.join(' ')}
      upstream payroll { ${replicas.map(({ url }) => `server ${new URL(url).host};`).join(' ')} keepalive 8; }
      server {
        listen 127.0.0.1:${port};
        location /payroll/ {
          proxy_pass http://payroll/;
          proxy_http_version 1.1;
          proxy_set_header Connection "";
          proxy_set_header X-Forwarded-Proto $scheme;
          proxy_set_header X-Forwarded-Host $http_host;
          proxy_set_header X-Forwarded-Port "";
          proxy_set_header X-Forwarded-Prefix /payroll;
          proxy_buffering off;
          proxy_request_buffering off;
          add_header X-Replica $upstream_addr always;
        }
      }
    }`,
  );
  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  await start(findProgram(['nginx'], ['/usr/sbin']), args, /start worker process/);
  return `http://127.0.0.1:${port}/payroll`;
}

test.each(['SIGTERM', 'SIGKILL'] as const)(
  'when one of two replicas gets %s during writes, each acknowledged write is kept',
  async (signal) => {
    const DATABASE_URL = await startPostgres();
    const replicas = await Promise.all([1, 2].map(() => startExample('payroll', { DATABASE_URL })));
    const proxy = await startNginx(replicas);
    const client = createClient(proxy);
    expect((await client.get('/', { responseType: Object }))._links.employees.href).toBe(`${proxy}/employees`);

    const WRITES = 600;
    const acknowledged = new Map<string, string>();
    const servedBy = new Set<string | null>();
    let stopped: Promise<number | null> | undefined;
    let count = 0;
    const writer = async () => {
      while (count < WRITES) {
        const name = `Writer ${++count}`;
        if (count === WRITES / 3) stopped = replicas[0].stop(signal);
        const answer = await client.exchange('POST', '/employees', { body: { name, role: 'clerk' } }).catch(() => null);
        if (answer) acknowledged.set(answer.headers.get('location')!, name);
        if (answer) servedBy.add(answer.headers.get('x-replica'));
      }
    };
    await Promise.all(Array.from({ length: 8 }, writer));

    expect([...servedBy]).toEqual(expect.arrayContaining(replicas.map(({ url }) => new URL(url).host)));
    // A replica that is asked to stop drops nothing. One that is killed loses at most the requests that it holds.
    expect(await stopped).toBe(signal === 'SIGTERM' ? 0 : null);
    expect(acknowledged.size).toBeGreaterThanOrEqual(signal === 'SIGTERM' ? WRITES : WRITES - 16);
    const all = await gather(await client.get('/employees/export', { responseType: streamOf(Employee) }));
    const kept = new Map(all.map(({ id, name }) => [`${proxy}/employees/${id}`, name]));
    expect([...acknowledged].filter(([location, name]) => kept.get(location) !== name)).toEqual([]);
    expect(all.filter(({ name }) => name === 'Employee A')).toHaveLength(1);
  },
  120_000,
);

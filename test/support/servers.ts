import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, freePort, start, stopAll } from './processes';

const folders: string[] = [];
afterEach(async () => {
  await stopAll();
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true });
});

function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'conneg-replicas-')));
  return folders.at(-1)!;
}

export async function startPostgres() {
  const debian = '/usr/lib/postgresql';
  const places = existsSync(debian)
    ? readdirSync(debian).map((version) => join(debian, version, 'bin'))
    : [];
  const [cwd, port] = [scratchFolder(), await freePort()];
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  if (user) chownSync(cwd, user.uid, user.gid);
  const init = [
    '-D',
    'data',
    '-U',
    'payroll',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--no-locale',
    '--no-sync',
  ];
  execFileSync(findProgram(['initdb'], places), init, { cwd, ...user });
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', ''];
  await start(findProgram(['postgres'], places), args, /ready to accept connections/, {
    cwd,
    ...user,
  });
  return `postgres://payroll@127.0.0.1:${port}/postgres`;
}

/** Round robin over the replicas, under the path `/app`. */
export async function startNginx(replicas: { url: string }[], given?: number) {
  const [folder, port] = [scratchFolder(), given ?? (await freePort())];
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log stderr notice; events {}
    http {
      access_log off; ${temporary.join(' ')}
      map $http_upgrade $connection_upgrade { default upgrade; '' ''; }
      upstream app { ${replicas.map(({ url }) => `server ${new URL(url).host};`).join(' ')} keepalive 8; }
      server {
        listen 127.0.0.1:${port};
        location /app/ {
          proxy_pass http://app/;
          proxy_http_version 1.1;
          proxy_set_header Upgrade $http_upgrade;
          proxy_set_header Connection $connection_upgrade;
          proxy_set_header X-Forwarded-Proto $scheme;
          proxy_set_header X-Forwarded-Host $http_host;
          proxy_set_header X-Forwarded-Port "";
          proxy_set_header X-Forwarded-Prefix /app;
          proxy_request_buffering off;
          add_header X-Replica $upstream_addr always;
        }
      }
    }`,
  );
  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  await start(findProgram(['nginx'], ['/usr/sbin']), args, /start worker process/);
  return `http://127.0.0.1:${port}/app`;
}

/** Each broker gives its URL, and `start`, which also starts it again after `stop`. */
export async function prepareRedis() {
  const [cwd, port] = [scratchFolder(), await freePort()];
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--appendonly', 'yes'];
  return {
    url: `redis://127.0.0.1:${port}`,
    start: () => start(findProgram(['redis-server']), args, /Ready to accept/, { cwd }),
  };
}

export async function prepareRabbitMq() {
  const [cwd, port] = [scratchFolder(), await freePort()];
  writeFileSync(join(cwd, 'rabbitmq.conf'), `listeners.tcp.1 = 127.0.0.1:${port}\n`);
  writeFileSync(join(cwd, 'plugins'), '[].\n');
  const env = {
    ...process.env,
    HOME: cwd,
    RABBITMQ_CONFIG_FILE: join(cwd, 'rabbitmq.conf'),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(cwd, 'plugins'),
    RABBITMQ_MNESIA_BASE: join(cwd, 'data'),
    RABBITMQ_LOG_BASE: join(cwd, 'log'),
    RABBITMQ_NODENAME: 'rabbit@localhost',
    RABBITMQ_SERVER_START_ARGS: '-sname rabbit@localhost',
    // No epmd and no distribution, so that it listens on the one port alone.
    ERL_EPMD_PORT: String(await freePort()),
    ERL_AFLAGS: `-start_epmd false -dist_listen false -erl_epmd_port ${await freePort()} -kernel inet_dist_use_interface {127,0,0,1}`,
  };
  // The one on the PATH is a wrapper that changes the user.
  const program = findProgram(['rabbitmq-server'], ['/usr/lib/rabbitmq/bin']);
  return {
    url: `amqp://guest:guest@127.0.0.1:${port}`,
    start: () => start(program, [], /Starting broker\.\.\. completed/, { cwd, env }),
  };
}

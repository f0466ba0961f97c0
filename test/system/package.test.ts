import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformFileSync } from '@swc/core';
import { ROOT } from '#test/processes';
import { docSamples } from '#test/samples';

jest.setTimeout(900_000);

const scratch = mkdtempSync(join(tmpdir(), 'conneg-package-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const EXPECTED = '[[{"text":"a"},{"text":"b"}],true,"[1].text",200]';
const TSC = ['--strict', '--target', 'es2022', '--module', 'node16', '--types', 'node'];
const tool = (name: string) => join(ROOT, 'node_modules/.bin', name);

function run(cwd: string, command: string, ...args: string[]): string {
  // swagger-ui-dist would otherwise report each install.
  const env = { ...process.env, SCARF_ANALYTICS: 'false' };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout.trim();
}

/** A new project, which has only what it installs. */
function project(name: string, ...packages: string[]): string {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
  for (const file of ['app.ts', 'app.mts']) cpSync(join(__dirname, 'consumer/app.ts'), join(folder, file));
  return folder;
}

describe('the tarball', () => {
  let [tarball, folder] = ['', ''];
  beforeAll(() => {
    const packed = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', scratch);
    tarball = join(scratch, packed.split('\n').at(-1)!);
    folder = project('from-tarball', tarball, 'typescript@7', '@types/node@20');
  });

  test('satisfies publint and arethetypeswrong', () => {
    expect(run(ROOT, tool('publint'), 'run', tarball, '--strict')).not.toMatch(/Errors|Warnings/);
    expect(run(ROOT, tool('attw'), tarball, '--no-definitely-typed')).toContain('No problems found');
  });

  test.each([
    ['standard decorators', []],
    ['experimentalDecorators', ['--experimentalDecorators']],
  ])('runs an app that tsc compiled with %s, by require and by import', (_, flags) => {
    run(folder, tool('tsc'), ...TSC, ...flags, 'app.ts', 'app.mts');
    expect(run(folder, process.execPath, 'app.js')).toBe(EXPECTED);
    expect(run(folder, process.execPath, 'app.mjs')).toBe(EXPECTED);
  });

  test('runs it from TypeScript 7', () => {
    run(folder, join(folder, 'node_modules/.bin/tsc'), ...TSC, '--outDir', 'seven', 'app.ts');
    expect(run(folder, process.execPath, 'seven/app.js')).toBe(EXPECTED);
  });

  test.each(['app.ts', 'app.mts'])('runs %s under tsx', (file) => {
    expect(run(folder, tool('tsx'), file)).toBe(EXPECTED);
  });

  test.each([{ decoratorVersion: '2023-11' }, { legacyDecorator: true }] as const)(
    'runs it from swc with %j',
    (transform) => {
      const { code } = transformFileSync(join(folder, 'app.ts'), {
        module: { type: 'commonjs' },
        jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true }, transform },
      });
      writeFileSync(join(folder, 'swc.js'), code);
      expect(run(folder, process.execPath, 'swc.js')).toBe(EXPECTED);
    },
  );

  test('has a client that loads no Express', () => {
    const loaded = run(folder, process.execPath, '-p', `require('conneg/client'), Object.keys(require.cache).join()`);
    expect(loaded).toContain('csv-parse');
    expect(loaded).not.toMatch(/node_modules.express/);
  });
});

test("the docs' code samples compile against the built package", () => {
  // Inside the checkout, where the package finds itself by its name, and the samples their libraries.
  const folder = join(ROOT, 'dist/samples');
  cpSync(join(ROOT, 'test/support/models.ts'), join(folder, 'models.ts'));
  const files = Array.from(docSamples(), ([page, code]) => {
    writeFileSync(join(folder, `${page}.mts`), code);
    return `${page}.mts`;
  });
  const flags = [
    '--ignoreConfig',
    ...TSC.with(-1, 'node,jest'),
    '--noEmit',
    '--skipLibCheck',
    '--exactOptionalPropertyTypes',
  ];
  expect(files.length).toBeGreaterThan(10);
  expect(run(folder, tool('tsc'), ...flags, ...files)).toBe('');
});

test('the package installs from a git URL', () => {
  // A repository of the files as they are now, so that this tests uncommitted work too.
  const repository = join(scratch, 'repository');
  const files = run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split('\n');
  for (const file of files) if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Test',
  );

  const folder = project('from-git', `git+${pathToFileURL(repository)}`, '@types/node@20');
  run(folder, tool('tsc'), ...TSC, 'app.ts');
  expect(run(folder, process.execPath, 'app.js')).toBe(EXPECTED);
});

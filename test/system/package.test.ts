import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformFileSync } from '@swc/core';
import { freePort, ROOT, start, stopAll } from '#test/processes';
import { install, pack, run } from '#test/projects';
import { docSamples, tutorial } from '#test/samples';

jest.setTimeout(900_000);

const scratch = mkdtempSync(join(tmpdir(), 'conneg-package-'));
afterAll(() => rmSync(scratch, { recursive: true }));

afterEach(stopAll);

/** The commit of the first release. */
const RELEASED = '17ac7ce';
const EXPECTED = '[[{"text":"a"},{"text":"b"}],true,"[1].text",200]';
const TSC = ['--strict', '--target', 'es2022', '--module', 'node16', '--types', 'node'];
const tool = (name: string) => join(ROOT, 'node_modules/.bin', name);

/** A new project, which has only what it installs. */
function project(name: string, ...packages: string[]): string {
  const folder = join(scratch, name);
  install(folder, ...packages);
  for (const file of ['app.ts', 'app.mts'])
    cpSync(join(__dirname, 'consumer/app.ts'), join(folder, file));
  return folder;
}

/** In an empty folder, as its page says. */
async function followTutorial(name: string, source: string) {
  const { files, commands, tools } = tutorial();
  const cwd = project(name, source, ...tools);
  for (const file of ['app.ts', 'app.mts']) rmSync(join(cwd, file));
  for (const file of files) writeFileSync(join(cwd, file.name), file.text);
  run(cwd, 'npx', 'tsc');
  expect(run(cwd, 'npx', 'tsx', '--test', 'books.test.ts')).toMatch(/pass 2/);
  const PORT = String(await freePort());
  await start(process.execPath, ['--import', 'tsx', 'main.ts'], /Listening/, {
    cwd,
    env: { ...process.env, PORT },
  });
  expect(commands.length).toBeGreaterThan(5);
  for (const { command, prints } of commands) {
    const printed = run(cwd, 'bash', '-c', command.replace('localhost:8080', `127.0.0.1:${PORT}`));
    expect(prints ? printed.slice(0, prints.length) : printed).toBe(prints);
  }
}

describe('the tarball', () => {
  let [tarball, folder] = ['', ''];
  beforeAll(() => {
    tarball = pack(scratch);
    folder = project('from-tarball', tarball, 'typescript@7', '@types/node@20');
  });

  test('satisfies publint and arethetypeswrong', () => {
    expect(run(ROOT, tool('publint'), 'run', tarball, '--strict')).not.toMatch(/Errors|Warnings/);
    expect(run(ROOT, tool('attw'), tarball, '--no-definitely-typed')).toContain(
      'No problems found',
    );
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

  test('runs it on Node 24', () => {
    const node = join(project('node-24', 'node@24'), 'node_modules/.bin/node');
    run(folder, tool('tsc'), ...TSC, 'app.ts', 'app.mts');
    expect(run(folder, node, '--version')).toMatch(/^v24/);
    expect([run(folder, node, 'app.js'), run(folder, node, 'app.mjs')]).toEqual([
      EXPECTED,
      EXPECTED,
    ]);
  });

  test('installs at most 21 MB, with no install script and no dead link', () => {
    const alone = project('alone', tarball);
    const filesIn = (root: string) =>
      readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => join(root, path));
    const sizes = filesIn(join(alone, 'node_modules')).map((path) => statSync(path));
    expect(sizes.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(21e6);
    expect(readFileSync(join(alone, 'package-lock.json'), 'utf8')).not.toContain(
      'hasInstallScript',
    );
    const pages = filesIn(join(alone, 'node_modules/conneg')).filter((path) =>
      path.endsWith('.md'),
    );
    const targets = pages.flatMap((page) =>
      Array.from(readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]+)/g), ([, target]) =>
        join(dirname(page), target),
      ),
    );
    expect([targets.length > 50, targets.filter((path) => !existsSync(path))]).toEqual([true, []]);
  });

  test('loads no extra unasked, and names the command for a peer that is missing', () => {
    expect(
      run(folder, process.execPath, '-p', `require('conneg'), Object.keys(require.cache).join()`),
    ).not.toMatch(/packages.(?:security|messaging|openapi|hal)|node_modules.(?:luxon|yauzl)/);
    const code = `require('conneg/security').bearer({ issuer: 'https://id.example', audience: 'api' })`;
    expect(() => run(folder, process.execPath, '-e', code)).toThrow(/Run: npm install jose/);
  });

  test('runs it from a minified bundle, with no peer installed', () => {
    run(
      folder,
      tool('esbuild'),
      'app.ts',
      '--bundle',
      '--minify',
      '--keep-names',
      '--platform=node',
      '--target=node20',
      '--outfile=bundle.cjs',
    );
    expect(run(folder, process.execPath, 'bundle.cjs')).toBe(EXPECTED);
  });

  test.each([
    ['conneg', 'app.ts', EXPECTED],
    ['conneg/fetch', 'fetch.ts', '[200,"<Visit><day>31.01.2024</day></Visit>",415]'],
  ])('runs %s from an ESM bundle that is made as the recipe says', (_, entry, expected) => {
    const recipes = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8');
    const [, command] = /^## An ESM bundle\n.*?^```sh\n(.*?)^```/ms.exec(recipes)!;
    cpSync(join(__dirname, 'consumer', entry), join(folder, entry));
    run(
      folder,
      'bash',
      '-c',
      command.replace('npx esbuild app.ts', `"$0" ${entry}`),
      tool('esbuild'),
    );

    // Away from node_modules, so that the bundle must hold all that it needs.
    cpSync(join(folder, 'bundle.mjs'), join(scratch, 'bundle.mjs'));
    expect(run(scratch, process.execPath, 'bundle.mjs')).toBe(expected);
  });

  test('serves the tutorial', () => followTutorial('tutorial', tarball));

  test('compiles the examples as they were released, and answers the requests that they suggest', async () => {
    const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    const needed = ['pg', '@types/pg', '@electric-sql/pglite', '@types/node'].map(
      (name) => `${name}@${devDependencies[name]}`,
    );
    const cwd = project('released', tarball, ...needed);
    run(
      ROOT,
      'bash',
      '-c',
      `set -o pipefail; git archive ${RELEASED} examples | tar -x -C "$0"`,
      cwd,
    );
    const names = ['bookcase', 'users', 'payroll'];
    run(
      cwd,
      tool('tsc'),
      ...TSC,
      '--skipLibCheck',
      ...names.map((name) => `examples/${name}/main.ts`),
    );
    for (const name of names) {
      const env = { ...process.env, PORT: '0', PAGE_PORT: '0' };
      const { match, stop } = await start(
        process.execPath,
        [`examples/${name}/main.js`],
        /Try:\n(.*\/docs) in a browser/s,
        { cwd, env },
      );
      const requests = match[1]
        .split('\n')
        .map((line) => line.trim())
        .filter((line) => line.startsWith('curl '));
      expect(requests.length).toBeGreaterThan(1);
      for (const request of requests)
        run(cwd, 'bash', '-c', request.replace('curl', 'curl --fail-with-body -sS'));
      expect(await stop()).toBe(0);
    }
  });

  test('has a client that loads no Express', () => {
    const loaded = run(
      folder,
      process.execPath,
      '-p',
      `require('conneg/client'), Object.keys(require.cache).join()`,
    );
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

test('the package installs from a git URL, and serves the tutorial', async () => {
  // A repository of the files as they are now, so that this tests uncommitted work too.
  const repository = join(scratch, 'repository');
  const files = run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split(
    '\n',
  );
  for (const file of files)
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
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

  await followTutorial('from-git', `git+${pathToFileURL(repository)}`);
});

// Compiles the files of docs/frameworks.md against the built package, and runs each. Next's has a test of its own.
import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CSV_BODY, JSON_BODY, sender } from '#test/http';
import { ROOT, start, stopAll } from '#test/processes';

jest.setTimeout(120_000);

const page = readFileSync(join(ROOT, 'docs/frameworks.md'), 'utf8');
const files = new Map(
  Array.from(page.matchAll(/^`([\w.]+)`:\n\n```ts\n(.*?)^```/gms), ([, name, text]) => [
    name,
    text,
  ]),
);
const folder = mkdtempSync(join(tmpdir(), 'conneg-frameworks-'));

/** What starts each sample, as a `server`. */
const STARTERS = {
  hono: `import { serve } from '@hono/node-server';
    const server = serve({ fetch: sample.app.fetch, port: 0, hostname: '127.0.0.1' });`,
  nest: `import { NestFactory } from '@nestjs/core';
    const server = await (await NestFactory.create(sample.AppModule)).listen(0, '127.0.0.1');`,
  fastify: `import fastify from 'fastify';
    const app = fastify().register(sample.productRoutes);
    await app.listen({ port: 0, host: '127.0.0.1' });
    const { server } = app;`,
  express4: `if (!sample.app.del) throw new Error('This is not Express 4.');
    const server = sample.app.listen(0, '127.0.0.1');`,
};

function compile(type: 'module' | 'commonjs') {
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    strict: true,
    declaration: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    types: ['node'],
    rootDir: '.',
    outDir: type,
  };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, include: ['*.ts'] }),
  );
  execFileSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
    cwd: folder,
    stdio: 'inherit',
  });
  writeFileSync(join(folder, type, 'package.json'), JSON.stringify({ type }));
}

beforeAll(() => {
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  symlinkSync(ROOT, join(modules, 'conneg'));
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    symlinkSync(
      join(ROOT, 'node_modules', name === 'express' ? 'express4' : name),
      join(modules, name),
    );
  }

  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  // What an app exports must have types that its declarations can name.
  const exported = `import { createCodec, importOf } from 'conneg/fetch';
    export const codecs = [createCodec(String), createCodec(importOf(String))] as const;`;
  writeFileSync(join(folder, 'exported.ts'), exported);
  compile('module');
  compile('commonjs');
});
afterEach(stopAll);
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(['module', 'commonjs'])('as %s', (type) => {
  test.each(Object.entries(STARTERS))('the sample for %s works', async (name, starter) => {
    const script = `import * as sample from './${type}/${name}.js';
      ${starter}
      if (!server.listening) await new Promise((resolve) => server.once('listening', resolve));
      console.log('Port ' + server.address().port + '.');`;
    const { match } = await start(
      process.execPath,
      ['--input-type=module', '-e', script],
      /Port (\d+)\./,
      { cwd: folder },
    );
    const send = sender(Number(match[1]));

    const added = await send(
      'POST /products',
      { ...CSV_BODY, accept: 'text/csv' },
      'Price;SKU\n4,50;007',
    );
    expect([added.text, added.headers.vary]).toEqual(['sku,price\r\n007,4.5\r\n', 'Accept']);

    const refused = await send('POST /products', JSON_BODY, '[{"sku":"a","price":-1}]');
    expect(refused.json).toMatchObject({ status: 400, errors: [{ path: '[0].price' }] });
    expect((await send('POST /products', { 'content-type': 'image/png' }, 'x')).json.status).toBe(
      415,
    );
    expect(
      (await send('POST /products', CSV_BODY, Buffer.alloc(11 * 2 ** 20, 'a'))).json.status,
    ).toBe(413);
  });
});

test("Fastify's recipe is short", () => {
  expect(files.get('fastify.ts')!.trim().split('\n').length).toBeLessThanOrEqual(15);
});

test.each(['conneg/fetch', 'conneg/nest'])('the built %s loads no Express', (entry) => {
  const script = `require('${entry}'); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = execFileSync(process.execPath, ['-e', script], { cwd: folder, encoding: 'utf8' });
  expect(loaded).toContain('negotiator');
  expect(loaded).not.toMatch(/node_modules.express/);
});

test("Nest doesn't start with a decorator from 'conneg', which would leave secrets in", () => {
  const script = `import { Controller, Module } from '@nestjs/common';
    import { NestFactory } from '@nestjs/core';
    import { ResponseBody } from 'conneg';
    import { ConnegModule } from 'conneg/nest';
    class Users { find() {} }
    class Admins extends Users {}
    class App {}
    ResponseBody(String)(Users.prototype, 'find', {});
    Controller()(Admins);
    Module({ imports: [ConnegModule.forRoot()], controllers: [Admins] })(App);
    await NestFactory.create(App, { logger: false, abortOnError: false }).catch(console.log);`;
  const args = ['--input-type=module', '-e', script];
  const output = execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  expect(output).toMatch(/Users has decorators for conneg's own .* from conneg\/nest/);
});

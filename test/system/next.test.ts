// Builds the manual's route with Next.js, from the packed package, and serves it.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Field } from 'conneg';
import { until } from '#test/http';
import { freePort, ROOT, start, stopAll } from '#test/processes';
import { install, NO_TELEMETRY, pack, run } from '#test/projects';
import { readWorkbook, workbookOf, XLSX } from '#test/workbooks';

jest.setTimeout(600_000);

const PACKAGES = [
  'next@16.5.2',
  'react@19.3.1',
  'react-dom@19.3.1',
  '@types/react@19.3.4',
  '@types/node@20',
  'typescript@6',
  'zod@4',
];
const NEXT = 'node_modules/next/dist/bin/next';
const ROUTE = 'app/products/import/route.ts';

const scratch = mkdtempSync(join(tmpdir(), 'conneg-next-'));
const folder = join(scratch, 'shop');

// The system tests start from a fresh build, so packing needs none.
beforeAll(() => install(folder, pack(scratch, '--ignore-scripts'), ...PACKAGES));
afterAll(() => rmSync(scratch, { recursive: true }));

function write(path: string, text: string) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

/** Writes the file that a page of the manual shows under this path. */
function copyFromManual(page: string, path: string) {
  const [, rest = ''] = readFileSync(join(ROOT, 'docs', page), 'utf8').split(`\n\`${path}\`:\n`);
  write(path, /^\n```\w+\n(.*?)\n```/s.exec(rest)![1]);
}

/** Next adds the settings that it needs itself. */
function configure(options: object) {
  const compilerOptions = { strict: true, ...options };
  write('tsconfig.json', JSON.stringify({ compilerOptions }));
}

const build = () => run(folder, process.execPath, NEXT, 'build');

async function serve() {
  const port = String(await freePort());
  const { output } = await start(
    process.execPath,
    [NEXT, 'start', '--hostname', '127.0.0.1', '--port', port],
    /Ready in/,
    { cwd: folder, env: { ...process.env, ...NO_TELEMETRY } },
  );
  return { url: `http://127.0.0.1:${port}`, output };
}

describe("the manual's route", () => {
  class RejectedRow {
    @Field(String) sku!: string;
    @Field(String) price!: string;
    @Field(String) problem!: string;
  }

  let buildOutput: string;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    copyFromManual('frameworks.md', ROUTE);
    configure({});
    buildOutput = build();
    server = await serve();
  });
  afterAll(stopAll);

  const post = (body: Blob | FormData, accept = '*/*') =>
    fetch(`${server.url}/products/import`, { method: 'POST', headers: { accept }, body });

  /** A workbook with one good row and one bad one. */
  async function workbook(goodSku = 'A-1') {
    const rows = [
      ['SKU', 'Price'],
      [goodSku, 4.5],
      ['A-2', 'free'],
    ];
    const bytes = await workbookOf({ sheets: { Products: rows } });
    return new Blob([new Uint8Array(bytes)], { type: XLSX });
  }

  function upload(file: Blob, name = 'file') {
    const form = new FormData();
    form.set(name, file, 'products.xlsx');
    return form;
  }

  test("passes Next's type check, and builds with no warning", () => {
    expect(buildOutput).toContain('Finished TypeScript');
    expect(buildOutput).not.toMatch(/warning/i);
  });

  describe.each([
    ['a body', (file: Blob) => file],
    ['an upload', upload],
  ])('given a workbook as %s', (way, wrap) => {
    test('saves the good row, and reports the bad one', async () => {
      const response = await post(wrap(await workbook(`from ${way}`)));
      expect(await response.json()).toMatchObject({
        accepted: 1,
        rejected: 1,
        rows: [{ line: 3, cells: ['A-2', 'free'], errors: [{ path: 'price' }] }],
      });

      // The log comes through a pipe, and may arrive after the response.
      await until(() => server.output().includes(`Saving from ${way}`));
      expect(server.output()).not.toContain('Saving A-2');
    });

    test('gives the rejected row back as a workbook', async () => {
      const response = await post(wrap(await workbook()), XLSX);
      expect([response.status, response.headers.get('content-type')]).toEqual([200, XLSX]);

      const file = response.arrayBuffer().then((bytes) => Buffer.from(bytes));
      expect(await readWorkbook([RejectedRow], file)).toEqual([
        { sku: 'A-2', price: 'free', problem: expect.stringContaining('Expected a number') },
      ]);
    });
  });

  test('negotiates Accept by its weights', async () => {
    const response = await post(await workbook(), 'application/json;q=0.5, text/csv');
    expect(response.headers.get('content-type')).toMatch(/^text\/csv/);
    expect(response.headers.get('vary')!.split(/, */)).toContain('Accept');
    expect(await response.text()).toMatch(/^SKU,Price,Problem\r\nA-2,free,/);
  });

  test.each([
    [400, 'a broken workbook', () => post(new Blob(['no zip'], { type: XLSX }))],
    [400, 'an upload with no such part', async () => post(upload(await workbook(), 'other'))],
    [406, 'an Accept that it lacks', async () => post(await workbook(), 'image/png')],
    [413, 'a huge workbook', () => post(new Blob([new Uint8Array(11 * 2 ** 20)], { type: XLSX }))],
    [415, 'a picture', () => post(new Blob(['x'], { type: 'image/png' }))],
  ])('answers with a problem, %i, for %s', async (status, _, send) => {
    const response = await send();
    expect(response.status).toBe(status);
    expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(await response.json()).toMatchObject({ status, detail: expect.any(String) });
  });
});

describe('a route with a class', () => {
  beforeAll(() =>
    write(
      'app/book/route.ts',
      `import { fetchHandler, Field } from 'conneg/fetch';
      class Book { @Field(String) isbn!: string; }
      export const GET = fetchHandler({ response: Book }, () => ({ isbn: '007' }));`,
    ),
  );
  afterAll(stopAll);

  test('fails to build by default, with an error that names the setting', () => {
    configure({});
    expect(build).toThrow(/@Field was compiled as .* 2018 draft.*"experimentalDecorators": true/);
  });

  test("works, and keeps its name, with the recipe's settings", async () => {
    configure({ experimentalDecorators: true });
    copyFromManual('recipes.md', 'next.config.mjs');
    build();

    const { url } = await serve();
    const response = await fetch(`${url}/book`, { headers: { accept: 'application/xml' } });
    expect(await response.text()).toContain('<Book><isbn>007</isbn></Book>');
  });
});

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Field, JsonConverter, partialOf } from 'conneg';
import { withSecurity } from 'conneg/security';
import { XlsxConverter } from 'conneg/xlsx';
import { writeBytes } from '#test/codec';
import { JSON_BODY, serve, type Send } from '#test/http';
import { documentOf as documentFor, echoOf } from '#test/openapi';
import { bookcaseOptions } from '../examples/bookcase/app';
import { payrollOptions } from '../examples/payroll/app';
import { openDatabase, type Database } from '../examples/payroll/database';
import { shopOptions } from '../examples/shop/app';
import { openDatabase as openShopDatabase } from '../examples/shop/database';
import { usersOptions } from '../examples/users/app';

let database: Database;
let shopDatabase: Database;
const folder = mkdtempSync(join(tmpdir(), 'conneg-openapi-'));
beforeAll(async () => (database = await openDatabase(undefined)), 120_000);
beforeAll(async () => (shopDatabase = await openShopDatabase(undefined)), 120_000);
afterAll(() => shopDatabase.close());
afterAll(() => database.close().then(() => rmSync(folder, { recursive: true })));

/** Each example's options, and what makes every operation succeed with 1 for each path variable. */
const EXAMPLES = {
  bookcase: [
    bookcaseOptions,
    (send: Send) => send('PUT /bookcase', JSON_BODY, '[{"isbn":"1","title":"Oak"}]'),
  ],
  users: [usersOptions, (send: Send) => send('POST /users', JSON_BODY, '{"username":"first"}')],
  payroll: [
    () => payrollOptions(database),
    async () => {
      await database.query(`UPDATE orders SET status = 'IN_PROGRESS'`);
      await database.query(
        `INSERT INTO employees OVERRIDING SYSTEM VALUE VALUES (1, 'a', 'b') ON CONFLICT DO NOTHING`,
      );
    },
  ],
  shop: [() => shopOptions(shopDatabase), () => undefined],
} as const;

const runTool = (script: string, ...args: string[]) =>
  execFileSync(process.execPath, [join(__dirname, '../node_modules', script), ...args], {
    encoding: 'utf8',
  });

const isValid = (file: string): boolean =>
  JSON.parse(runTool('@seriousme/openapi-schema-validator/bin/validate-api-cli.js', file)).valid;

/** The least data that a schema allows. */
function sampleOf(schema: any, document: any): unknown {
  if (schema.$ref)
    return sampleOf(document.components.schemas[schema.$ref.split('/').pop()], document);
  if (schema.type === 'array') return [sampleOf(schema.items, document)];
  if (schema.type !== 'object') return 'text';
  return Object.fromEntries(
    (schema.required ?? Object.keys(schema.properties)).map((name: string) => [
      name,
      sampleOf(schema.properties[name], document),
    ]),
  );
}

/** A body made from the document alone. */
async function bodyOf(
  mediaType: string,
  { schema, example }: any,
  document: any,
): Promise<[string, string | Buffer]> {
  if (mediaType !== 'multipart/form-data') {
    const sample = () => sampleOf(schema.contentSchema ?? schema, document);
    return [
      mediaType,
      example ??
        (await writeBytes(Object, mediaType, sample(), { converters: [new XlsxConverter()] })),
    ];
  }
  const form = new FormData();
  for (const [name, { contentSchema }] of Object.entries<any>(schema.properties)) {
    form.append(name, new Blob([JSON.stringify(sampleOf(contentSchema, document))]), 'sample.json');
  }
  const encoded = new Response(form);
  return [encoded.headers.get('content-type')!, await encoded.text()];
}

describe.each(Object.entries(EXAMPLES))('the OpenAPI document of %s', (name, [options, seed]) => {
  const documentOf = async () => (await (await serve(options())).send('GET /openapi.json')).json;

  test('is valid, and openapi-typescript makes types of it', async () => {
    const [document, file] = [await documentOf(), join(folder, `${name}.json`)];
    writeFileSync(file, JSON.stringify(document));
    expect(isValid(file)).toBe(true);
    const types = runTool('openapi-typescript/bin/cli.js', file);
    for (const path of Object.keys(document.paths)) expect(types).toContain(`"${path}": {`);
  });

  test('lists only media types that are really read and written', async () => {
    const document = await documentOf();
    const operations = Object.entries<any>(document.paths).flatMap(([path, methods]) =>
      Object.entries<any>(methods).map(([method, operation]) => ({ path, method, ...operation })),
    );
    expect(operations.length).toBeGreaterThan(name === 'shop' ? 2 : 6);
    for (const { path, method, requestBody, responses } of operations) {
      const [status, { content = {} }] = Object.entries<any>(responses)[0];
      const bodies = await Promise.all(
        Object.entries(requestBody?.content ?? {}).map(([type, format]) =>
          bodyOf(type, format, document),
        ),
      );
      const accepts = Object.keys(content);
      for (let n = 0; n < Math.max(bodies.length, accepts.length, 1); n++) {
        const [contentType, body] = bodies[n] ?? bodies[0] ?? [];
        const accept = accepts[n] ?? accepts[0];
        const { send } = await serve(options());
        await seed(send);
        const line = `${method.toUpperCase()} ${path.replace(/\{\w+\}/g, '1')}`;
        const headers = {
          authorization: `Basic ${btoa('demo:demo')}`,
          ...(accept && { accept }),
          ...(contentType && { 'content-type': contentType }),
        };
        const answer = await send(line, headers, body);
        expect([line, contentType, answer.status, answer.type]).toEqual([
          line,
          contentType,
          Number(status),
          accept,
        ]);
      }
    }
  });
});

test('a document with an undescribed scheme, a patch and numeric BigInts is valid', async () => {
  class Account {
    @Field(BigInt, { optional: true }) balance?: bigint;
  }
  const converters = [new JsonConverter({ bigints: 'number' })];
  const options = { controllers: [echoOf(partialOf(Account))], converters };
  const schemes = { key: { authenticate: () => undefined } };

  const file = join(folder, 'accounts.json');
  writeFileSync(file, JSON.stringify(await documentFor(withSecurity(options, { schemes }))));
  expect(isValid(file)).toBe(true);
});

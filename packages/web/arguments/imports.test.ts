import express from 'express';
import {
  createRouter,
  decimal,
  Field,
  GetMapping,
  ImportReport,
  importOf,
  PostMapping,
  RequestBody,
  RequestPart,
  ResponseBody,
  RestController,
  templateOf,
  type Import,
} from 'conneg';
import { createClient } from 'conneg/client';
import { withOpenApi } from 'conneg/openapi';
import { XlsxConverter } from 'conneg/xlsx';
import { gather } from '#test/codec';
import { adopt, CSV_BODY, JSON_BODY, returning, serve } from '#test/http';
import { XLSX } from '#test/workbooks';

class User {
  @Field(Number, { readOnly: true }) id!: number;
  @Field(String, { minLength: 1 }) name!: string;
  @Field(String, { writeOnly: true, optional: true }) password?: string;
  @Field(Number, { optional: true }) age?: number;
}

async function reportOn(rows: Import<User>) {
  for await (const { value, reject } of rows) {
    if (value.name === 'root') reject({ path: 'name', message: 'Taken.', code: 'taken' });
  }
  return rows.report();
}

@RestController()
class Users {
  @PostMapping()
  @RequestBody(importOf(User))
  @ResponseBody(ImportReport)
  body(rows: Import<User>) {
    return reportOn(rows);
  }

  @PostMapping({ consumes: 'multipart/form-data' })
  @RequestPart('file', importOf(User))
  @ResponseBody(ImportReport)
  upload(rows: Import<User>) {
    return reportOn(rows);
  }

  @GetMapping('/template')
  @ResponseBody(templateOf(User))
  template() {
    return [];
  }
}

const FILE = 'Name,Note\nann,\n,x\nroot,\n';
const converters = [new XlsxConverter()];

function upload(url: string, file: string) {
  const body = new FormData();
  body.append('file', new Blob([file]), 'users.csv');
  return fetch(url, { method: 'POST', body });
}

test('a body and an upload share a path, and give the same report', async () => {
  const { send, url } = await serve(new Users());
  const { json } = await send('POST /', CSV_BODY, FILE);
  expect(json).toMatchObject({ accepted: 1, rejected: 2, rows: [{ line: 3 }, { line: 4 }] });
  expect(await (await upload(url, FILE)).json()).toEqual(json);
});

test("an upload's problem names the part, and has the headings", async () => {
  const { url } = await serve(new Users());
  expect(await (await upload(url, 'Nom,password,age\n')).json()).toMatchObject({
    status: 400,
    detail: expect.stringMatching(/^Part "file"/),
    headings: ['Nom', 'password', 'age'],
    missing: ['name'],
  });
});

test('Accept chooses the rejected file', async () => {
  const { send } = await serve(new Users());
  const { text } = await send('POST /', { ...CSV_BODY, accept: 'text/csv' }, 'name\nann\nroot\n');
  expect(text).toBe('\uFEFFname,Problem\r\nroot,name: Taken.\r\n');
});

test('faults and warnings pass through messages, also into the file', async () => {
  const { send } = await serve(new Users(), {
    negotiation: { languages: ['en', 'de'] },
    messages: ({ code, params }, language) =>
      language === 'de' ? `${code} in ${params.column}` : undefined,
  });
  const german = { ...CSV_BODY, 'accept-language': 'de' };
  const { json, headers } = await send('POST /', german, FILE);
  expect([...json.rows.map((row: any) => row.errors[0].message), json.warnings[0].message]).toEqual(
    ['min-length in Name', 'taken in Name', 'unread-column in Note'],
  );
  expect([headers['content-language'], headers.vary]).toEqual(['de', 'Accept, Accept-Language']);
  expect((await send('POST /', { ...german, accept: 'text/csv' }, FILE)).text).toContain(
    'taken in',
  );
});

test('JSON that middleware has parsed is still taken row by row', async () => {
  const app = express().use(express.json(), createRouter({ controllers: [new Users()] }));
  const { send } = await adopt(app.listen(0, '127.0.0.1'));
  const { json } = await send('POST /', JSON_BODY, '[{"name":"ann"},{"name":""}]');
  expect(json).toMatchObject({ accepted: 1, rows: [{ line: 2 }] });
});

test('a number that middleware has rounded neither passes nor comes back', async () => {
  @RestController()
  class Prices {
    @PostMapping() @RequestBody(importOf(decimal())) async load(rows: Import<string>) {
      await gather(rows);
      return rows.report();
    }
  }
  const app = express().use(express.json(), createRouter({ controllers: [new Prices()] }));
  const { send } = await adopt(app.listen(0, '127.0.0.1'));
  const { json } = await send('POST /', JSON_BODY, '[1.5, 12345678901234567.10]');
  expect(json).toMatchObject({ accepted: 1, rows: [{ cells: ['#NUM!'] }] });
});

test('the client sends a list, and reads the report', async () => {
  const { url } = await serve(new Users());
  const report = await createClient(url).post('/', {
    body: [{ name: 'ann' }, { name: 'root' }],
    bodyType: importOf(User),
    responseType: ImportReport,
  });
  expect(report).toBeInstanceOf(ImportReport);
  expect(report).toMatchObject({ accepted: 1, rows: [{ errors: [{ code: 'taken' }] }] });
});

test("the client imports a response, whose fault is not the caller's 400", async () => {
  const { url } = await returning(
    ({ response }) => void response.type('csv').send('id,name\n1,\n"'),
  );
  const rows = await createClient(url).get('/', { responseType: importOf(User) });
  await expect(gather(rows.batches(2))).rejects.toThrow(/^The response to GET .* can't be read/);
});

test("a template is a table with a request's columns", async () => {
  const { send } = await serve(new Users(), { converters });
  expect((await send('GET /template')).text).toBe('name,password,age\r\n');
  expect((await send('GET /template', { accept: 'application/json' })).status).toBe(406);

  const { bytes } = await send('GET /template', { accept: XLSX });
  const { json } = await send('POST /', { 'content-type': XLSX }, bytes);
  expect(json).toMatchObject({ accepted: 0, rejected: 0, headings: ['name', 'password', 'age'] });
});

test('a template with rows is an error, which shows none of them', async () => {
  const { send, logged } = await returning(() => [{ password: 'hunter2' }], {}, templateOf(User));
  expect((await send('GET /')).status).toBe(500);
  expect(logged[0].message).toMatch(/must be \[\]/);
});

test('OpenAPI shows the list, the report and the two files', async () => {
  const options = { controllers: [new Users()], converters };
  const { send } = await serve(withOpenApi(options, { title: 'Users', version: '1' }));
  const { paths, components } = (await send('GET /openapi.json')).json;

  const { requestBody, responses } = paths['/'].post;
  expect(requestBody.content['application/json'].schema.type).toBe('array');
  expect(components.schemas.ImportReport.required).toContain('rows');
  expect(responses[200].content['text/csv']).toEqual({
    schema: { type: 'string' },
    example: expect.stringContaining('Problem'),
  });
  expect(paths['/template'].get.responses[200].content['text/csv'].example).toBe(
    'name,password,age\r\n',
  );
});

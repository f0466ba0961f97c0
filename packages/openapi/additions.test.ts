import Ajv from 'ajv/dist/2020';
import { z } from 'zod';
import {
  Field,
  GetMapping,
  Model,
  PostMapping,
  RequestBody,
  RequestParam,
  RestController,
} from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import { serve } from '#test/http';

@Model({ xml: { name: 'price', namespace: 'urn:a', prefix: 'a' } })
class Price {
  @Field(String, {
    pattern: new RegExp('^\\w\\-\\w$'),
    example: 'a-b',
    xml: { attribute: true, name: 'Code' },
  })
  code!: string;
  @Field(Number, { xml: { text: true } }) sum!: number;
  @Field([String], { xml: { wrapped: false, name: 'tag' } }) tags!: string[];
}

const Reader = z.object({
  id: z.string().min(20).meta({ id: 'ReaderId' }),
  text: z.email(),
  fine: z
    .number()
    .gt(5)
    .meta({ text: { unit: '$' } }),
});

@RestController()
class ShopController {
  @PostMapping('/prices', {
    openapi: { operationId: 'addPrice', responses: { 409: { description: 'Known.' } } },
  })
  @RequestBody(Price)
  add(_price: Price) {}
  @PostMapping('/readers') @RequestBody(Reader) join(_reader: unknown) {}
  @PostMapping('/notes') @RequestBody(z.object({ note: z.string() })) note(_note: unknown) {}
  @GetMapping('/search') @RequestParam('q', String, { example: 'tides' }) search(_q: string) {}
  @GetMapping('/health', { openapi: false }) health() {}
}

async function start(settings = {}) {
  const { send } = await serve(
    withOpenApi({ controllers: [new ShopController()] }, { title: 'Shop', version: '1' }, settings),
  );
  return { send, ...(await send('GET /openapi.json')).json };
}

test('a mapping adds to its operation or hides it, and each has a tag', async () => {
  const { paths } = await start();
  expect(Object.keys(paths)).not.toContain('/health');
  expect(paths['/prices'].post).toMatchObject({
    operationId: 'addPrice',
    tags: ['Shop'],
    responses: { 400: {}, 409: {} },
  });
  expect(paths['/search'].get.parameters[0].example).toBe('tides');
});

test('a transform has the last word', async () => {
  const servers = [{ url: 'https://api.example' }];
  expect(
    (await start({ transform: (document: object) => ({ ...document, servers }) })).servers,
  ).toEqual(servers);
});

test('an untitled schema is inlined, and every schema compiles', async () => {
  const { paths, components } = await start();
  expect(paths['/notes'].post.requestBody.content['application/json'].schema.properties).toEqual({
    note: { type: 'string' },
  });
  for (const schema of Object.values<object>(components.schemas))
    expect(
      new Ajv({ strict: false, validateFormats: false }).compile({ ...schema, components }),
    ).toBeInstanceOf(Function);
});

test('xml objects follow the declaration', async () => {
  const space = { namespace: 'urn:a', prefix: 'a' };
  expect((await start()).components.schemas.Price).toMatchObject({
    xml: { name: 'price', ...space },
    properties: {
      code: { xml: { name: 'Code', attribute: true } },
      sum: { xml: { 'x-text': true } },
      tags: { xml: { wrapped: false }, items: { xml: { name: 'tag', ...space } } },
    },
  });
});

test.each([
  ['/prices', 'application/xml'],
  ['/prices', 'text/csv'],
  ['/readers', 'text/csv'],
])('the example for %s as %s is accepted', async (path, mediaType) => {
  const { send, paths } = await start();
  const { example } = paths[path].post.requestBody.content[mediaType];
  expect((await send(`POST ${path}`, { 'content-type': mediaType }, example)).text).toBe('');
});

import {
  Args,
  CookieValue,
  Field,
  GetMapping,
  HttpError,
  PathVariable,
  RequestContext,
  RequestHeader,
  RequestParam,
  ResponseBody,
  RestController,
} from 'conneg';
import { serve } from '#test/http';
import { Author } from '#test/models';

class Filter {
  @Field(String) q!: string;
  @Field(Number, { optional: true, max: 50 }) size = 20;
  @Field([Number], { optional: true }) years?: number[];
  @Field(Author, { optional: true }) by?: Author;
}

const Even = RequestParam('n', Number).map((n) => {
  if (n % 2) throw new HttpError(422, 'Odd.');
  return n / 2;
});

@RestController()
class Echo {
  @GetMapping('/items/{id}')
  @Args(
    PathVariable('id', Number, { integer: true }),
    RequestParam('tags', [String], { defaultValue: [] }),
    RequestParam('on', Date, { required: false, locale: 'en-GB' }),
    RequestHeader('X-Sizes', [Number], { required: false }),
    CookieValue('theme', String, { enum: ['light', 'dark'], defaultValue: 'light' }),
  )
  item(
    id: number,
    tags: string[],
    on: Date | undefined,
    sizes: number[] | undefined,
    theme: string,
  ) {
    tags.push('seen');
    return { id, tags, on, sizes, theme };
  }

  @GetMapping('/search') @RequestParam(Filter) search(filter: Filter) {
    return { ...filter, real: filter instanceof Filter };
  }

  @GetMapping('/half') @Even half(n: number) {
    return n;
  }

  @GetMapping('/context') @ResponseBody(Object) @RequestContext() context({
    mediaType,
    language,
    baseUrl,
    response,
  }: RequestContext) {
    response.cookie('seen', '1');
    return { mediaType, language, baseUrl };
  }
}

test('each source gives typed values', async () => {
  const { send } = await serve(new Echo());
  const { json } = await send('GET /items/7?tags=a,b%2Cc&tags=d+e&on=01/02/2024', {
    'x-sizes': '1, 2.5',
    cookie: 'a=b; theme=dark',
  });
  expect(json).toEqual({
    id: 7,
    tags: ['a', 'b,c', 'd e', 'seen'],
    on: '2024-02-01T00:00:00.000Z',
    sizes: [1, 2.5],
    theme: 'dark',
  });
});

test('a default stands in for a missing or empty value, fresh each time', async () => {
  const { send } = await serve(new Echo());
  for (const path of ['/items/7', '/items/7?tags=&on='])
    expect((await send(`GET ${path}`)).json).toEqual({ id: 7, tags: ['seen'], theme: 'light' });
});

test("all of a request's faulty parameters are reported together", async () => {
  const { json } = await (
    await serve(new Echo())
  ).send('GET /items/0x1?tags=%E9&on=1&on=2', { 'x-sizes': '1,big', cookie: 'theme=pink' });
  expect(json).toMatchObject({ status: 400, code: 'invalid-parameter' });
  expect(json.errors.map(({ path, code }: any) => `${path} ${code}`)).toEqual([
    'id wrong-type',
    'tags invalid-text',
    'on malformed-body',
    'X-Sizes[1] wrong-type',
    'theme enum',
  ]);
});

test('a whole model comes from the query', async () => {
  const { send } = await serve(new Echo());
  expect((await send('GET /search?q=100%&years=1%2C2&by.name=Ann&other=1')).json).toEqual({
    q: '100%',
    size: 20,
    years: [1, 2],
    by: { name: 'Ann' },
    real: true,
  });
  expect((await send('GET /search?size=99')).json.errors).toMatchObject([
    { path: 'q' },
    { path: 'size' },
  ]);
});

test('map makes an argument of your own', async () => {
  const { send } = await serve(new Echo());
  expect([
    (await send('GET /half?n=8')).text,
    (await send('GET /half?n=7')).status,
    (await send('GET /half')).status,
  ]).toEqual(['4', 422, 400]);
});

test('the context has what was negotiated', async () => {
  const { send, url } = await serve(new Echo(), { negotiation: { languages: ['en', 'de'] } });
  const { json, headers } = await send('GET /context', { 'accept-language': 'fr, de-CH;q=0.8' });
  expect(json).toEqual({ mediaType: 'application/json', language: 'de', baseUrl: url });
  expect(headers).toMatchObject({
    vary: 'Accept, Accept-Language',
    'set-cookie': ['seen=1; Path=/'],
  });
});

test('forwarded headers count only from a trusted proxy', async () => {
  const forwarded = {
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'shop.example',
    'x-forwarded-port': '443',
    'x-forwarded-prefix': '/v1/',
  };
  const direct = await serve(new Echo());
  const proxied = await serve(new Echo(), { trustProxy: 'loopback' });
  expect((await direct.send('GET /context', forwarded)).json.baseUrl).toBe(direct.url);
  expect((await proxied.send('GET /context', forwarded)).json.baseUrl).toBe(
    'https://shop.example/v1',
  );
  expect((await direct.send('GET /context', { host: 'a>b' })).json.code).toBe('invalid-host');
});

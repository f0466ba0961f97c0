import { GetMapping, ResponseBody, RestController } from 'conneg';
import { serve } from '#test/http';

const PATHS = [
  '/',
  '/books',
  '/books/new',
  '/books/{id}',
  '/books/{id}.csv',
  '/{shelf}/top',
  '/files/{*rest}',
  '/bücher',
  '/items:purge',
];

function controllerFor(path: string) {
  @RestController()
  class One {
    @GetMapping(path) @ResponseBody(String) get() {
      return path;
    }
  }
  return new One();
}

test('an app with many routes matches paths as one with few does', async () => {
  const few = await serve({ controllers: PATHS.map(controllerFor) });
  const others = Array.from({ length: 30 }, (_, n) => `/other${n}/{id}`);
  const many = await serve({ controllers: [...others, ...PATHS].map(controllerFor) });
  const asked = [
    '/',
    '/BOOKS/',
    '/books/new',
    '/books/top',
    '/books/7.csv',
    '/a/top/',
    '/files/a/b',
    '/files',
    '/b%C3%BCcher',
    '/items:purge',
    '/books/%ff',
    '//books',
    '/books//',
    '/none',
  ];
  for (const request of [...asked.map((path) => `GET ${path}`), 'PUT /books/7', 'OPTIONS /books']) {
    const [expected, found] = [await few.send(request), await many.send(request)];
    expect([request, found.status, found.text]).toEqual([request, expected.status, expected.text]);
  }
  expect((await many.send('GET /other29/1')).text).toBe('/other29/{id}');
});

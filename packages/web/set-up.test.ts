// The mistakes that only a type checker would catch, as they meet someone who runs without one.
import {
  createApp,
  CrossOrigin,
  CsvConverter,
  Field,
  GetMapping,
  Model,
  RequestBody,
  ResponseBody,
  RestController,
} from 'conneg';
import { serve } from '#test/http';

function startWith(onMethod: any, onClass: any = () => undefined) {
  @onClass
  @RestController()
  class Books {
    @onMethod
    @GetMapping('/books')
    get() {}
  }
  return createApp({ controllers: [new Books()] });
}

function fieldWith(decorator: any) {
  class Book {
    @decorator title!: string;
  }
  return startWith(ResponseBody(Book));
}

test.each([
  [() => startWith(GetMapping), 'write @GetMapping()'],
  [() => startWith(ResponseBody), 'write @ResponseBody(Type)'],
  [() => startWith(RequestBody), 'write @RequestBody(Type)'],
  [() => startWith(CrossOrigin), 'write @CrossOrigin()'],
  [() => startWith(CrossOrigin(), RestController), 'write @RestController()'],
  [() => startWith(CrossOrigin(), Model), 'write @Model()'],
  [() => fieldWith(Field), 'write @Field(Type)'],
  [() => fieldWith(Field(String, { required: false })), 'optional: true'],
  [() => fieldWith(Field(String, { enum: { A: 'a' } as any })), 'Object.values(TheEnum)'],
  [() => fieldWith(Field(String, { format: 'phone' as any })), 'check other text with "pattern"'],
  [
    () => startWith(CrossOrigin({ origin: 'https://a.example' } as any)),
    'Books.get: CORS has no option "origin"',
  ],
  [() => startWith(CrossOrigin('https://a.example' as any)), 'CORS takes an object'],
  [
    () => startWith(GetMapping({ produce: 'text/csv' } as any)),
    'Books.get: a mapping has no option "produce"',
  ],
  [() => createApp({ controller: [] } as any), 'no option "controller"'],
  [() => createApp({} as any), 'needs controllers'],
  [() => createApp({ controllers: [], cors: true as any }), 'rules by their path'],
  [
    () => createApp({ controllers: [], negotiation: { formatParam: 'f' } as any }),
    'no option "formatParam"',
  ],
  [() => new CsvConverter({ separator: ';' } as any), 'CsvConverter has no option "separator"'],
])('mistake %# is named', (mistake, message) => {
  expect(mistake).toThrow(message);
});

test('origins from an unset variable let no origin in', async () => {
  const { send } = await serve({ controllers: [], cors: { '/**': { origins: undefined } } });
  expect((await send('GET /', { origin: 'https://a.example' })).status).toBe(403);
});

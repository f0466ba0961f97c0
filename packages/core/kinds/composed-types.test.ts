import Decimal from 'decimal.js';
import {
  Args,
  bodyTypeOf,
  customType,
  Field,
  GetMapping,
  JsonConverter,
  mapOf,
  Model,
  objectOf,
  omitOf,
  oneOf,
  partialOf,
  PathVariable,
  pickOf,
  RequestParam,
  RestController,
  streamOf,
  XmlConverter,
} from 'conneg';
import { chunked, read, refusal, write } from '#test/codec';
import { serve } from '#test/http';
import { Author, Book, TIDES, User } from '#test/models';

const [JSON_TYPE, XML, CSV, NDJSON, FORM] = [
  'application/json',
  'application/xml',
  'text/csv',
  'application/x-ndjson',
  'application/x-www-form-urlencoded',
];
const faults = async (attempt: Promise<unknown>) =>
  (await refusal(attempt)).errors.map(({ path, code }) => `${path} ${code}`);
const converting = (reader: (input: any, type: any) => unknown) => ({
  converters: [{ mediaTypes: ['text/x-own'], supports: () => true, read: reader }],
});

const Money = customType(String, {
  name: 'Money',
  read: (text) => new Decimal(text),
  write: (sum) => sum.toFixed(2),
});
const Cents = customType(Number, {
  read: (euros) => Math.round(euros * 100),
  write: (cents) => cents / 100,
});

class Cat {
  @Field(String) name!: string;
  @Field(Number) size!: number;
}
class Dog {
  @Field(String) name!: string;
  @Field([String]) size!: string[];
  @Field(Author, { optional: true }) owner?: Author;
}
const Pet = oneOf('kind', { cat: Cat, dog: () => Dog });
const TOM = Object.assign(new Cat(), { name: '', size: 4 });
const REX = Object.assign(new Dog(), { name: 'Rex', size: ['L'], owner: { name: 'Ann' } });

class Task {
  @Field(Number, { readOnly: true }) id?: number;
  @Field(String, { minLength: 1 }) title!: string;
  @Field(Boolean, { optional: true }) done?: boolean = false;
  @Field(Date, { nullable: true }) due!: Date | null;
}

describe.each([JSON_TYPE, XML, CSV, NDJSON])('as %s', (mediaType) => {
  test.each<[string, any, unknown[]]>([
    ['a custom type', Money, [new Decimal('0.10')]],
    [
      'custom items',
      objectOf({ sums: [Money], fee: Cents }),
      [{ sums: [new Decimal(1)], fee: 250 }],
    ],
    ['a map', mapOf(Number), [{ item: 1, 'a.b': 2 }, { 'red ink': 0 }]],
    ['a map of models', mapOf(Author), [{ 'x.y': { name: '', born: 1 } }, { z: { name: 'Z' } }]],
    [
      'a map of lists',
      objectOf({ by: mapOf([Date]) }),
      [{ by: { none: [], one: [new Date(0)] } }, { by: {} }],
    ],
    ['a union', Pet, [TOM, REX]],
    ['a union in a field', objectOf({ pet: Pet, others: [Pet] }), [{ pet: REX, others: [TOM] }]],
    ['a patch', partialOf(Task), [{ title: 'Mop' }, { done: true }]],
    ['picked fields', pickOf(Book, 'title'), [{ title: 'Oak' }]],
  ])('%s survives, whole and streamed', async (_, type, items) => {
    const text = await write([type], mediaType, items);
    expect(await read([type], mediaType, text)).toEqual(items);
    expect(await read(streamOf(type), mediaType, text)).toEqual(items);
  });
});

test.each<[any, string, unknown]>([
  [
    objectOf({ sum: Money, stock: mapOf(Number) }),
    'sum=1.5&stock={"a":1}',
    { sum: new Decimal(1.5), stock: { a: 1 } },
  ],
  [mapOf([Number]), 'a=1&b=2&b=3', { a: [1], b: [2, 3] }],
  [Pet, 'kind=cat&name=&size=4', TOM],
  [Pet, 'kind=dog&name=Rex&size=L&owner.name=Ann', REX],
  [partialOf(Task), 'done=on', { done: true }],
])('a form is read as type %#', async (type, form, value) => {
  expect(await read(type, FORM, form)).toEqual(value);
});

describe('a custom type', () => {
  test('has its wire value checked first, and its complaint reported with the line', async () => {
    class Charge {
      @Field(Money, { maxLength: 4 }) sum!: Decimal;
    }
    expect((await refusal(read([Charge], CSV, 'sum\n12345\nx\n'))).errors).toMatchObject([
      { code: 'max-length', line: 2 },
      { code: 'invalid', line: 3, message: expect.stringContaining('Invalid argument') },
    ]);
  });

  test('is a parameter', async () => {
    @RestController()
    class Sums {
      @GetMapping('/{a}')
      @Args(
        PathVariable('a', Money),
        RequestParam('b', [Cents]),
        RequestParam('c', Money, { defaultValue: new Decimal(2) }),
      )
      add(a: Decimal, b: number[], c: Decimal) {
        return { sum: a.plus(c).toNumber(), b };
      }
    }
    const { send } = await serve(new Sums());
    expect((await send('GET /0.1?b=1,2')).json).toEqual({ sum: 2.1, b: [100, 200] });
    expect((await send('GET /x?b=1')).json.errors).toMatchObject([{ path: 'a', code: 'invalid' }]);
  });

  test('is read once, also where reads overlap or a converter builds the value', async () => {
    class Fee {
      @Field(Cents) cents!: number;
    }
    expect(await Promise.all(['1', '2', '1'].map((json) => read(Cents, JSON_TYPE, json)))).toEqual([
      100, 200, 100,
    ]);
    const built = [() => [{ cents: 1 }], () => [Object.assign(new Fee(), { cents: 100 })]];
    for (const make of built)
      expect(await read([Fee], 'text/x-own', 'x', converting(make))).toEqual([{ cents: 100 }]);
    expect(
      await read(
        [Cents],
        'text/x-own',
        'x',
        converting((_, type) => [3, 4].map((n) => type.item.fromPlain(n))),
      ),
    ).toEqual([300, 400]);
    expect(
      await read(
        [Money],
        'text/x-own',
        'x',
        converting(() => ['1', new Decimal(2)]),
      ),
    ).toEqual([new Decimal(1), new Decimal(2)]);
  });

  test('may stand on bytes', async () => {
    const Hex = customType(Uint8Array, {
      read: (bytes) => Buffer.from(bytes).toString('hex'),
      write: (hex) => Buffer.from(hex, 'hex'),
    });
    expect(await read(Hex, 'application/octet-stream', Uint8Array.of(97))).toBe('61');
    expect(await write(Hex, 'application/octet-stream', '61')).toBe('97');
  });
});

describe('a map', () => {
  test.each([JSON_TYPE, XML, CSV])(
    'is written as an Object is, and read back, as %s',
    async (mediaType) => {
      const stock = { pens: 4, ink: 0.5 };
      const text = await write(mapOf(Number), mediaType, new Map(Object.entries(stock)));
      expect(text).toBe(await write(Object, mediaType, stock));
      expect(await read(mapOf(Number), mediaType, text)).toEqual(stock);
    },
  );

  test("keeps its numbers under XML's locale", async () => {
    const options = { converters: [new XmlConverter({ locale: 'de' })] };
    expect(
      await read(
        mapOf(Number),
        XML,
        await write(mapOf(Number), XML, { a: 1.234 }, options),
        options,
      ),
    ).toEqual({
      a: 1.234,
    });
  });

  test('validates its values, and takes __proto__ as a key', async () => {
    expect(await faults(read(mapOf(Number), JSON_TYPE, '{"a":"1","b":null}'))).toEqual([
      'a wrong-type',
      'b wrong-type',
    ]);
    expect(
      Object.keys(await read(mapOf(Book), JSON_TYPE, `{"__proto__":${JSON.stringify(TIDES)}}`)),
    ).toEqual(['__proto__']);
  });
});

describe('a union', () => {
  test('is written by class, or else by its tag', async () => {
    class Kitten extends Cat {}
    const pets = [
      Object.assign(new Kitten(), TOM, { kind: 'dog' }),
      { kind: 'cat', name: 'A', size: 1, owner: {} },
    ];
    expect(JSON.parse(await write([Pet], JSON_TYPE, pets))).toEqual([
      { kind: 'cat', name: '', size: 4 },
      { kind: 'cat', name: 'A', size: 1 },
    ]);
    await expect(write([Pet], JSON_TYPE, [{ name: 'A' }])).rejects.toThrow(/at \[0\].*"kind"/);
  });

  test("has all members' columns, and its members' names in XML", async () => {
    expect(await write([Pet], CSV, [TOM])).toBe(
      'kind,name,size,owner.name,owner.born\r\ncat,,4,,\r\n',
    );
    expect(await write([Pet], XML, [TOM])).toContain(
      '<CatOrDogList><Cat><kind>cat</kind><name></name>',
    );
  });

  test('keeps the tag on a value that no class tells apart', async () => {
    const Event = oneOf('type', { added: Book, removed: Book, ping: objectOf({}) });
    const events = [{ type: 'removed', ...TIDES }, { type: 'ping' }];
    expect(await read([Event], XML, await write([Event], XML, events))).toEqual(events);
  });

  test('takes a tag that a member declares, also as a number', async () => {
    class Second {
      @Field(Number, { name: 'v' }) version!: number;
    }
    const Versioned = oneOf('v', { 2: Second });
    expect(
      await read(Versioned, JSON_TYPE, await write(Versioned, JSON_TYPE, { version: 2 })),
    ).toStrictEqual(Object.assign(new Second(), { version: 2 }));
  });

  test('names the tags that there are', async () => {
    const { errors } = await refusal(read([Pet], CSV, 'kind,name,size\neel,A,1\n,B,2\n'));
    expect(errors).toMatchObject([
      { path: '[0].kind', code: 'enum', line: 2, message: expect.stringContaining('"cat", "dog"') },
      { path: '[1].kind', code: 'required' },
    ]);
  });

  test('may hold itself', async () => {
    class Sum {
      @Field(() => [Term]) terms!: unknown[];
    }
    const Term: any = oneOf('op', { sum: Sum, leaf: objectOf({ n: Number }) });
    const term = await read(Term, JSON_TYPE, '{"op":"sum","terms":[{"op":"leaf","n":1}]}');
    for (const mediaType of [XML, CSV])
      expect(await read(Term, mediaType, await write(Term, mediaType, term))).toEqual(term);
  });
});

describe('a patch', () => {
  const patch = (json: string) => read(partialOf(Task), JSON_TYPE, json);

  test('has only what was sent, with null by the rules of its field', async () => {
    expect(await patch('{"id":1}')).toStrictEqual({});
    expect(await patch('{"done":null,"due":null}')).toStrictEqual({ done: undefined, due: null });
    expect(await faults(patch('{"title":null}'))).toEqual(['title required']);
    expect(await read(partialOf(Task), XML, '<t><due/></t>')).toStrictEqual({});
  });

  test('is written as it was read', async () => {
    expect(await write(partialOf(Task), JSON_TYPE, await patch('{"done":null,"due":null}'))).toBe(
      '{"done":null,"due":null}',
    );
    expect(
      await write(partialOf(Task), JSON_TYPE, Object.assign(new Task(), { done: undefined })),
    ).toBe('{}');
  });

  test("doesn't run validate", async () => {
    @Model({ validate: () => 'Never right.' })
    class Hopeless extends Task {}
    expect(await read(partialOf(Hopeless), JSON_TYPE, '{"title":"A"}')).toEqual({ title: 'A' });
  });
});

test('pickOf and omitOf keep options and initial values, and can be extended', async () => {
  class Draft extends omitOf(Task, 'due') {
    @Field(String) author!: string;
  }
  expect(await read(Draft, JSON_TYPE, '{"id":1,"title":"A","due":null,"author":"B"}')).toEqual({
    title: 'A',
    done: false,
    author: 'B',
  });
  expect(
    await write(
      pickOf(User, 'username', 'password'),
      JSON_TYPE,
      { id: 1, username: 'a', password: 'b' },
      { direction: 'response' },
    ),
  ).toBe('{"username":"a"}');
});

test('a getter is a read-only field', async () => {
  class Name {
    @Field(String) first!: string;
    hidden = '';
    @Field(String) get full(): string {
      return this.first + this.hidden;
    }
  }
  const options = { direction: 'response' } as const;
  const name = Object.assign(await read(Name, JSON_TYPE, '{"first":"A","full":"B"}'), {
    hidden: '!',
  });
  const json = await write(Name, JSON_TYPE, name, options);
  expect(json).toBe('{"first":"A","full":"A!"}');
  expect((await read(Name, JSON_TYPE, json, options)).full).toBe('A!');
  expect(await read(pickOf(Name, 'full'), JSON_TYPE, json)).toEqual({});
});

test.each([
  ['email', 'ä.b+c@example.org', 'a@b'],
  ['uuid', '123E4567-e89b-42d3-a456-426614174000', '123e4567'],
  ['uri', 'urn:isbn:0019', '/a b'],
] as const)('the format %s takes %s, but not %s', async (format, good, bad) => {
  class Holder {
    @Field([String], { format }) values!: string[];
  }
  expect(await faults(read(Holder, JSON_TYPE, JSON.stringify({ values: [good, bad] })))).toEqual([
    'values[1] format',
  ]);
});

test.each([
  ['snake_case', 'user_id,html_page2,own'],
  ['kebab-case', 'user-id,html-page2,own'],
  ['PascalCase', 'UserID,HTMLPage2,own'],
] as const)('fieldNames %s gives %s, also in a subclass', async (fieldNames, header) => {
  @Model({ fieldNames })
  class Base {
    @Field(String) userID!: string;
  }
  class Named extends Base {
    @Field(String) HTMLPage2!: string;
    @Field(String, { name: 'own' }) ownName!: string;
  }
  expect(await write([Named], CSV, [])).toBe(`${header}\r\n`);
});

describe('a strict model', () => {
  @Model({ strict: true })
  class Strict extends Task {}

  test.each([
    [JSON_TYPE, '{"id":1,"title":"A","due":null}', '{"title":"A","due":null,"fax":1}'],
    [XML, '<t id="1"><title>A</title><due/></t>', '<t><title>A</title><due/><fax/></t>'],
    [CSV, 'ID,title,due\n1,A,', 'title,due,fax\nA,,'],
    [FORM, 'id=1&title=A&due=', 'title=A&due=&fax='],
  ])(
    'as %s ignores a read-only field, and refuses an unknown one',
    async (mediaType, good, bad) => {
      expect(await read(Strict, mediaType, good)).toEqual({ title: 'A', done: false, due: null });
      expect((await refusal(read(Strict, mediaType, bad))).errors).toMatchObject([
        { code: 'unknown-field', message: expect.stringContaining('fax') },
      ]);
    },
  );

  test("in a union takes the tag, but not another member's cell", async () => {
    const Either = oneOf('is', { task: Strict, book: Book });
    expect(await faults(read([Either], CSV, 'is,title,due,isbn\ntask,A,,\ntask,B,,1\n'))).toEqual([
      '[1].isbn unknown-field',
    ]);
  });
});

describe('a 64-bit JSON number', () => {
  class Post {
    @Field([BigInt], { aliases: ['keys'] }) ids!: bigint[];
    @Field(String) text!: string;
  }
  const post = { ids: [9007199254740993n, -1n], text: '"1" \\ 2' };
  const json = '{"ids":[9007199254740993,-1],"text":"\\"1\\" \\\\ 2"}';

  test('is read digit for digit', async () => {
    expect(await read([Post], NDJSON, `${json}\n${json.replace('ids', 'keys')}`)).toEqual([
      post,
      post,
    ]);
    expect(await read(streamOf(Post), JSON_TYPE, `[${json}]`)).toEqual([post]);
    expect(await faults(read([BigInt], JSON_TYPE, '[1.5,1e30]'))).toEqual([
      '[0] wrong-type',
      '[1] wrong-type',
    ]);
  });

  test('is written on request', async () => {
    const options = { converters: [new JsonConverter({ bigints: 'number' })] };
    expect(await write(Post, JSON_TYPE, post, options)).toBe(json);
    expect(await write([Post], JSON_TYPE, chunked([post]), options)).toBe(`[${json}]`);
  });
});

test('a value that contains itself is an error that names the path', async () => {
  class Shelf {
    @Field(() => [Item]) items!: Item[];
  }
  class Item {
    @Field(Shelf, { optional: true }) shelf?: Shelf;
  }
  const shelf: Shelf = { items: [{}] };
  shelf.items.push({ shelf });
  for (const type of [Shelf, Object])
    await expect(write(type, JSON_TYPE, shelf)).rejects.toThrow(
      /at items\[1\]\.shelf: the value contains itself/,
    );
  const shared = { items: [] };
  expect(await write([Shelf], JSON_TYPE, [shared, shared])).toBe('[{"items":[]},{"items":[]}]');
});

test.each<[() => any, RegExp]>([
  [() => customType([String], { read: String, write: () => [] }), /single value/],
  [() => customType(String, { read: String } as any), /read and write/],
  [() => oneOf('kind', { a: String }), /"a" is none/],
  [() => oneOf('kind', {}), /members by their tags/],
  [() => partialOf([Book]), /takes a class/],
  [() => pickOf(Book, 'titel' as any), /no @Field on "titel"/],
])('mistake %# is named', (declare, message) => {
  expect(() => bodyTypeOf(declare(), 'request')).toThrow(message);
});

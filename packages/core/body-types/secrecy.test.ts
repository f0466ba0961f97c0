import { z } from 'zod';
import {
  createApp,
  customType,
  Field,
  GetMapping,
  mapOf,
  Model,
  oneOf,
  partialOf,
  pickOf,
  PostMapping,
  RequestBody,
  ResponseBody,
  RestController,
} from 'conneg';
import { EntityModel } from 'conneg/hal';
import { read, refusal, write } from '#test/codec';

const JSON_TYPE = 'application/json';
const ROW = { name: 'ada', hash: 'SECRET' };
const secret = () => z.string().meta({ writeOnly: true });
const Name = z.object({ name: z.string() });
const respond = (type: any, value: unknown) =>
  write(type, JSON_TYPE, value, { direction: 'response' });

let warnings: string[];
beforeEach(() => {
  warnings = [];
  jest
    .spyOn(process, 'emitWarning')
    .mockImplementation((message) => void warnings.push(String(message)));
});
afterEach(() => jest.restoreAllMocks());

class Member {
  @Field(String) name = 'ada';
  @Field(String) hash = 'SECRET';
}
class Hidden extends Member {
  @Field(String, { writeOnly: true }) override hash = 'SECRET';
}

describe('nothing undeclared or write-only leaves', () => {
  test.each<[string, z.ZodType]>([
    ['nullish', secret().nullish()],
    ['a reference', z.string().meta({ id: 'Secret', writeOnly: true }).optional()],
    ['a union', z.union([z.number(), secret()])],
    ['an intersection', z.intersection(z.string(), secret())],
    ['a list', z.array(secret())],
    ['lazy', z.lazy(secret)],
    ['a transform', secret().transform((text) => text)],
    ['a pipe', secret().pipe(z.string())],
    ["a pipe's middle", z.string().pipe(secret()).pipe(z.string())],
    ['never', z.never().optional()],
  ])('under %s', async (_, hash) => {
    expect(await respond(Name.extend({ hash }), ROW)).toBe('{"name":"ada"}');
    expect(warnings).toEqual([]);
  });

  test.each<[string, any, unknown]>([
    ['a Map', z.map(z.string(), Name), new Map([['a', ROW]])],
    ['a Set', z.set(Name), new Set([ROW])],
    ['a union with undefined', z.union([Name, z.undefined()]), ROW],
    ['a union with a record', z.union([Name, z.record(z.string(), z.string())]), ROW],
    [
      'a record before the object',
      z.union([z.record(z.string(), z.string()), Name.extend({ hash: secret() })]),
      ROW,
    ],
    ['a union with no tag', z.union([z.object({ id: z.number(), hash: z.string() }), Name]), ROW],
    [
      'a branch that lacks a field',
      z.union([
        Name.extend({ v: z.literal(1), age: z.number() }),
        Name.extend({ v: z.literal(2), hash: z.string() }),
      ]),
      { ...ROW, v: 1 },
    ],
    [
      'an intersection with a union',
      z.intersection(Name.nullable(), z.union([z.object({}), z.object({ id: z.number() })])),
      ROW,
    ],
    [
      'a branch that its bounds rule out',
      z.union([z.object({ name: z.string().max(2), hash: z.string() }), Name]),
      ROW,
    ],
    [
      'a branch that has none of its keys',
      z.union([z.object({ error: z.string().optional() }), Name]),
      ROW,
    ],
    ['a record with named keys', z.record(z.enum(['name']), z.string()), ROW],
    ['an instance under a map', mapOf(Object), new Hidden()],
    ['a tuple', z.tuple([z.string(), secret()]), ['ada', 'SECRET', 'SECRET']],
    [
      "a transform's input",
      Name.extend({ hash: secret() }).transform((user) => ({ user })),
      { user: ROW },
    ],
    ['a subclass', [Member], [new Hidden()]],
    ['a subclass under pickOf', pickOf(Member, 'name', 'hash'), new Hidden()],
    ['a subclass under partialOf', mapOf(partialOf(Member)), { a: new Hidden() }],
    ['a subclass in a union', oneOf('kind', { member: Member }), new Hidden()],
    ['a subclass in HAL', EntityModel.type(Member), EntityModel.of(new Hidden())],
    [
      'a union in HAL',
      EntityModel.type(oneOf('kind', { open: Name, full: Member })),
      EntityModel.of({ kind: 'open', ...ROW }),
    ],
  ])('in %s', async (_, type, value) => {
    const json = await respond(type, value);
    expect(json).toContain('ada');
    expect(json).not.toContain('SECRET');
  });

  test("from a class's field whose schema says so", async () => {
    class Login {
      @Field([secret()]) hash!: string[];
    }
    expect(await respond(Login, { hash: ['SECRET'] })).toBe('{}');
  });

  test('but a value keeps the fields of the branch that it is', async () => {
    expect(
      JSON.parse(
        await respond(z.union([Name, Name.extend({ age: z.number() })]), { name: 'ada', age: 3 }),
      ),
    ).toEqual({ name: 'ada', age: 3 });
  });
});

describe('nothing read-only enters', () => {
  const admin = z.boolean().meta({ readOnly: true });
  const Account = Name.extend({ admin: admin.nullish() });

  test.each<[string, z.ZodType]>([
    ['a loose start of a pipe', Name.loose().pipe(Account as any)],
    ['an unknown start of a pipe', z.unknown().pipe(Account)],
    ['a strict object', Account.strict()],
    ['a loose object', Account.loose()],
    ['a union', z.union([Account.extend({ name: z.string().min(9) }), Name.loose()])],
    ['an intersection', z.intersection(Account.meta({ id: 'Account' }), Name)],
    ['a pipe', Name.extend({ admin: z.boolean().optional() }).pipe(Account as any)],
  ])('through %s', async (_, schema) => {
    expect(await read(schema, JSON_TYPE, '{"name":"ada","admin":true}')).toEqual({ name: 'ada' });
  });

  test('through a step that renames keys', async () => {
    const Renamed = z.preprocess(({ root, ...rest }: any) => ({ ...rest, admin: root }), Account);
    expect(await read(Renamed, JSON_TYPE, '{"name":"ada","root":true}')).toEqual({ name: 'ada' });
  });

  test("but zod's readonly() only freezes", async () => {
    expect(
      await read(
        z.object({ tags: z.array(z.string()).readonly().optional() }),
        JSON_TYPE,
        '{"tags":["a"]}',
      ),
    ).toEqual({ tags: ['a'] });
  });
});

describe('start-up warns once', () => {
  function start(request: any, response: any) {
    @RestController()
    class People {
      @PostMapping() @RequestBody(request) add(_person: any) {}
      @GetMapping() @ResponseBody(response) who(): any {}
    }
    for (let times = 0; times < 2; times++) createApp({ controllers: [new People()] });
    return warnings;
  }

  test('of a response that cannot be described', () => {
    expect(start(Name.transform(String), [Name.transform((user) => user)])).toEqual([
      expect.stringMatching(/^People\.who: .*Pipe it/),
    ]);
  });

  test('of a required readOnly key', () => {
    expect(start(z.object({ id: z.number().meta({ readOnly: true }) }), Name)).toEqual([
      expect.stringMatching(/^People\.add: .*"id".*optional/),
    ]);
  });

  test('of a readOnly key behind a pipe', () => {
    const Parsed = z
      .string()
      .transform((json) => JSON.parse(json))
      .pipe(z.object({ id: z.number().meta({ readOnly: true }).optional() }));
    expect(start(Parsed, Name)).toEqual([
      expect.stringMatching(/^People\.add: .*"id" stands behind a pipe/),
    ]);
  });

  test('of a field that drops a flag without saying so', () => {
    class Owner extends Hidden {
      @Field(String, { minLength: 6 }) override hash = '';
    }
    class Auditor extends Hidden {
      @Field(String, { writeOnly: false }) override hash = '';
    }
    expect(start(Owner, oneOf('is', { Owner, Auditor }))).toEqual([
      expect.stringMatching(/^Owner\.hash: .*writeOnly: true/),
    ]);
  });
});

describe('a fault never quotes a write-only value', () => {
  const Picky = customType(String, {
    read(text): string {
      throw new Error(`${text.toLowerCase().replace('sk_', '')} is too common.`);
    },
    write: String,
  });
  @Model({ validate: (login: Login) => `${login.password} is in use.` })
  class Login {
    @Field(String) name!: string;
    @Field(String, { writeOnly: true, aliases: ['pass'], pattern: /^\w+$/ }) password!: string;
    @Field([Number], { writeOnly: true, optional: true }) codes?: number[];
    @Field(Picky, { writeOnly: true, optional: true }) phrase?: string;
  }
  const Schema = z
    .object({ password: secret(), again: z.string() })
    .superRefine(({ password }, context) =>
      context.addIssue({ code: 'custom', path: ['again'], message: `Expected ${password}.` }),
    );

  test.each<[any, string, string]>([
    [Login, JSON_TYPE, '{"name":"a","pass":"SECRET!"}'],
    [Login, JSON_TYPE, '{"name":"a","password":"SECRET"}'],
    [Login, JSON_TYPE, '{"name":"a","password":"b","codes":["SECRET"],"phrase":"sk_SECRET"}'],
    [Login, JSON_TYPE, '{"name":"a","password":SECRET}'],
    [[Login], 'application/x-ndjson', '{"name":"a","password":SECRET}'],
    [Login, 'text/csv', 'name,password,codes\na,b,SECRET'],
    [[Login], 'text/csv', 'ada,SECRET'],
    [[Login], 'text/csv', 'name,password,\na,b,SECRET'],
    [Login, 'application/xml', '<l><name>a</name><password>a<SECRET/></password></l>'],
    [Login, 'application/xml', '<l><name>a</name><password>a&SECRET;</password></l>'],
    [Login, 'application/x-www-form-urlencoded', 'name=a&password=SECRET%FF'],
    [Schema, JSON_TYPE, '{"password":"SECRET","again":"b"}'],
  ])('%#: as %s', async (type, mediaType, content) => {
    const { message, errors, params } = await refusal(read(type, mediaType, content));
    expect(JSON.stringify([message, errors, params])).not.toMatch(/secret/i);
  });

  const Pinned = z.object({
    age: z.number({ error: ({ input }) => `Not ${input}.` }),
    pin: secret().optional(),
  });

  test.each<[any, string, string]>([
    [mapOf(mapOf(Login)), 'application/x-www-form-urlencoded', 'eu.ann.password=SECRET'],
    [[Login], JSON_TYPE, '["ada","SECRET"]'],
    [[Login], JSON_TYPE, '[4711]'],
    [[Login], JSON_TYPE, '["SECRET\u2028"]'],
    [
      z
        .number({ error: ({ input }) => `No ${String(input).toLowerCase()}` })
        .meta({ writeOnly: true }),
      JSON_TYPE,
      '"SECRET"',
    ],
    [[Pinned], 'text/csv', 'age,pin\nSECRET,42'],
    [Pinned, JSON_TYPE, '{"age":"SECRET"}'],
    [
      z.object({ keys: z.record(z.string(), z.number()).meta({ writeOnly: true }) }),
      JSON_TYPE,
      '{"keys":{"SECRET":""}}',
    ],
  ])('%#: nor one that may stand in the wrong place, as %s', async (type, mediaType, content) => {
    const { message, errors } = await refusal(read(type, mediaType, content));
    expect(JSON.stringify([message, errors])).not.toMatch(/secret|4711/i);
  });

  test('nor one item of a long list, whose other faults stay as they are', async () => {
    const code = z
      .string()
      .refine((text) => !text.startsWith('bad'), { error: ({ input }) => `No: ${input}` });
    const codes = [...Array.from({ length: 5000 }, (_, n) => `code${n}`), 'bad-SECRET', 7];
    const { errors } = await refusal(
      read(
        z.object({ codes: z.array(code).meta({ writeOnly: true }) }),
        JSON_TYPE,
        JSON.stringify({ codes }),
      ),
    );
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^The value is refused/),
      expect.stringMatching(/expected string/),
    ]);
  });

  test('but still says what is wrong', async () => {
    expect(
      (await refusal(read(Login, JSON_TYPE, '{"name":1,"password":"!"}'))).errors.map(
        ({ message }) => message,
      ),
    ).toEqual([
      'Expected a string, but found 1.',
      'Expected text that matches ^\\w+$, but found another value, which is write-only and so not shown.',
    ]);
    expect((await refusal(read([Login], 'text/csv', 'name,pasword\na,b'))).message).toContain(
      'the required "password": this row has "name"',
    );
  });
});

test('a codec warns once before it writes a secret, unless it is given a direction', async () => {
  class Account {
    @Field(String, { writeOnly: true }) password = 'SECRET';
  }
  await write([Account], JSON_TYPE, [new Account()], { direction: 'request' });
  await read([Account], JSON_TYPE, '[]');
  await write([Member], JSON_TYPE, [new Member()]);
  expect(warnings).toEqual([]);
  for (let times = 0; times < 2; times++)
    expect(await write([Account], JSON_TYPE, [new Account()])).toContain('SECRET');
  expect(warnings).toEqual([expect.stringMatching(/writeOnly fields of Account.*direction/)]);
});

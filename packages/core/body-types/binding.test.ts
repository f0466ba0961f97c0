import { bodyTypeOf, Field, ListOf, Model, streamOf } from 'conneg';
import { refusal } from '#test/codec';
import { Book, BookCase, Edition, TIDES, User, Work } from '#test/models';

const request = (type: any) => bodyTypeOf(type, 'request') as any;
const response = (type: any) => bodyTypeOf(type, 'response') as any;
const faults = async (type: any, data: unknown) =>
  (await refusal(() => request(type).fromPlain(data))).errors.map(
    ({ path, code }) => `${path} ${code}`,
  );

function modelWith(type: any, options: any) {
  class Holder {
    @Field(type, options) value: any;
  }
  return Holder;
}

describe('binding', () => {
  test('gives real instances, in a real list', () => {
    const books = request(BookCase).fromPlain([TIDES]);
    expect(books).toBeInstanceOf(BookCase);
    expect(books[0]).toBeInstanceOf(Book);
    expect([...books]).toEqual([TIDES]);
  });

  test('takes a list too long to spread', () => {
    expect(request(BookCase).fromPlain(Array(200_000).fill(TIDES))).toHaveLength(200_000);
  });

  test('reads declared fields only, and no key reaches a prototype', () => {
    const book = request(Book).fromPlain(
      JSON.parse('{"isbn":"1","title":"A","admin":true,"__proto__":{"admin":true}}'),
    );
    expect(Object.keys(book)).toEqual(['isbn', 'title']);
    expect(book.admin).toBeUndefined();
  });

  test('does not take an inherited member for a field', () => {
    class Car {
      @Field(String, { name: 'constructor', optional: true }) maker?: string;
    }
    expect(request(Car).fromPlain({}).maker).toBeUndefined();
    expect(request(Car).fromPlain({ constructor: 'Lotus' }).maker).toBe('Lotus');
  });

  test('reports all faults together, by their paths', async () => {
    expect(
      await faults([Work], [{ tags: ['a', 1] }, null, { title: 'A', author: { born: '1' } }]),
    ).toEqual([
      '[0].title required',
      '[0].tags[1] wrong-type',
      '[1] wrong-type',
      '[2].author.name required',
      '[2].author.born wrong-type',
    ]);
  });

  test('lists a hundred faults at most', async () => {
    expect(await faults([Book], Array(5000).fill({}))).toHaveLength(100);
  });

  test('follows cycles and inheritance', () => {
    class Node {
      @Field(String) name!: string;
      @Field(() => [Node], { optional: true }) children?: Node[];
    }
    expect(
      request(Node).fromPlain({ name: 'a', children: [{ name: 'b' }] }).children[0],
    ).toBeInstanceOf(Node);
    expect(request(Edition).fields.map((field: any) => field.name)).toEqual([
      'isbn',
      'title',
      'price',
      'published',
      'inPrint',
    ]);
    expect(request(Book).fields).toHaveLength(2);
  });

  test('reads names and aliases, and refuses a field given under both', async () => {
    const type = modelWith(String, { name: 'book_title', aliases: ['Titel'] });
    expect(request(type).fromPlain({ Titel: 'A' }).value).toBe('A');
    expect(response(type).toPlain({ value: 'A' })).toEqual({ book_title: 'A' });
    expect(await faults(type, { value: 'A' })).toEqual(['book_title required']);
    expect(await faults(type, { book_title: 'A', Titel: 'B' })).toEqual(['book_title duplicate']);
  });

  test('null is absent in an optional field, which keeps its default, and stays in a nullable one', () => {
    class Settings {
      @Field(Number, { optional: true }) size?: number = 20;
      @Field(String, { nullable: true }) note!: string | null;
    }
    expect(request(Settings).fromPlain({ size: null, note: null })).toEqual({
      size: 20,
      note: null,
    });
    expect(response(Settings).toPlain({ size: null, note: null })).toStrictEqual({ note: null });
  });

  test.each([
    [String, {}, 12, 'wrong-type'],
    [Number, {}, '12', 'wrong-type'],
    [Number, {}, Infinity, 'wrong-type'],
    [Boolean, {}, 'true', 'wrong-type'],
    [BigInt, {}, 12, 'wrong-type'],
    [Uint8Array, {}, 'not base64!', 'wrong-type'],
    [Date, {}, '31.01.2024', 'wrong-type'],
    [Date, { format: 'date' }, '2023-02-29', 'wrong-type'],
    [Date, { format: 'date' }, '2024-01-31T23:00:00Z', 'wrong-type'],
    [String, { format: 'date' }, 'soon', 'wrong-type'],
    [String, { enum: ['a'] }, 'b', 'enum'],
    [Number, { min: 1 }, 0, 'min'],
    [BigInt, { max: 5n }, '6', 'max'],
    [Number, { integer: true }, 1.5, 'integer'],
    [Number, { integer: true }, 2 ** 53, 'integer'],
    [String, { minLength: 2 }, '😀', 'min-length'],
    [String, { maxLength: 1 }, 'ab', 'max-length'],
    [[Number], { maxLength: 1 }, [1, 2], 'max-length'],
    [String, { pattern: /^\d+$/ }, 'x', 'pattern'],
  ])('%p with %p refuses %p', async (type, options, value, code) => {
    expect(await faults(modelWith(type, options), { value })).toEqual([`value ${code}`]);
  });

  test.each([
    [BigInt, {}, '9007199254740993', 9007199254740993n],
    [Uint8Array, {}, 'AQI=', new Uint8Array([1, 2])],
    [Date, {}, '2024-01-31T09:30:00.000Z', new Date('2024-01-31T09:30Z')],
    [Date, { format: 'date' }, '0044-03-15', new Date('0044-03-15')],
    [String, { maxLength: 1 }, '😀', '😀'],
    [[String], { pattern: /a/g }, ['a', 'a'], ['a', 'a']],
  ])('%p with %p reads and writes %p', (type, options, plain, value) => {
    const holder = request(modelWith(type, options));
    expect(holder.fromPlain({ value: plain }).value).toEqual(value);
    expect(holder.toPlain({ value })).toEqual({ value: plain });
  });

  test('checks across fields, once they are valid', async () => {
    @Model({
      name: 'Span',
      validate: (range: Range) =>
        range.from > range.to ? { path: 'to', message: 'Too early.' } : undefined,
    })
    class Range {
      @Field(Number) from!: number;
      @Field(Number, { name: 'until' }) to!: number;
    }
    class Subrange extends Range {}
    expect([request(Range).name, request(Subrange).name]).toEqual(['Span', 'Subrange']);
    expect(await faults([Subrange], [{ from: 2, until: 1 }, { from: 2 }])).toEqual([
      '[0].until invalid',
      '[1].until required',
    ]);
  });
});

describe('writing', () => {
  const user = Object.assign(new User(), { id: 1, username: 'ann', password: 'secret', hash: 'x' });

  test('readOnly is ignored on input and writeOnly is never written', () => {
    expect(request(User).fromPlain(user)).toEqual({ username: 'ann', password: 'secret' });
    expect(response(User).toPlain(user)).toEqual({ id: 1, username: 'ann' });
  });

  test('an instance keeps to its fields inside an Object', () => {
    const shown = { id: 1, username: 'ann' };
    expect(
      response(Object).toPlain({ users: [user], byName: new Map([['ann', user]]), big: 1n }),
    ).toEqual({
      users: [shown],
      byName: { ann: shown },
      big: '1',
    });
  });

  test('a value of the wrong type is named, and never written as something else', () => {
    expect(() => response([Edition]).toPlain([{ ...TIDES, price: NaN }])).toThrow(
      /Edition.price.*Number.*NaN/,
    );
    expect(() => response(Book).toPlain({ isbn: user, title: 'A' })).toThrow(/Book.isbn/);
  });
});

describe('declarations', () => {
  test('is() goes by the declared type', () => {
    expect([
      request(BookCase).is(BookCase),
      request([Book]).is([Book]),
      request(streamOf(Book)).is([Book]),
    ]).toEqual([true, true, true]);
    expect([
      request([Book]).is(BookCase),
      request(Edition).is(Book),
      request([Book]).is([Edition]),
    ]).toEqual([false, false, false]);
  });

  class Bare {}
  class BareList extends Array {}
  @(ListOf(Book) as any)
  class NoArray {}

  test.each([
    [Bare, /Bare has no @Field/],
    [BareList, /needs @ListOf/],
    [NoArray, /must extend Array/],
    [modelWith(undefined, {}), /Holder.value: .*\(\) => TheClass/],
    [modelWith(Number, { minLength: 1 }), /"minLength" doesn't apply to Number/],
    [modelWith(String, { requierd: true }), /no option "requierd"/],
    [modelWith(streamOf(Book), {}), /whole body/],
    [modelWith(Book, { xml: { attribute: true } }), /attribute/],
    [modelWith(String, { name: '__proto__' }), /can't be named/],
  ])('mistake %# is named, each time', (type, message) => {
    expect(() => request(type)).toThrow(message);
    expect(() => request(type)).toThrow(message);
  });
});

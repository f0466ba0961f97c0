import { decode, encode } from '@msgpack/msgpack';
import YAML from 'yaml';
import { createCodec, Field, Model, ReadError, streamOf, type MessageConverter } from 'conneg';
import { chunked, read, refusal, write } from '#test/codec';
import { Book, BookCase, Edition, TIDES, TWO } from '#test/models';

const TYPE = 'text/x-own';
const own = (parts: Partial<MessageConverter<any>>) => ({
  converters: [{ mediaTypes: [TYPE], supports: () => true, ...parts }],
});

test('a whole format is a few lines', async () => {
  const editions = [{ ...TIDES, price: 4.5, published: new Date('2024-01-31') }];
  const yaml = own({
    read: async (input, type) => type.fromPlain(YAML.parse(await input.text())),
    write: (value, type) => YAML.stringify(type.toPlain(value)),
  });
  expect(await read([Edition], TYPE, await write([Edition], TYPE, editions, yaml), yaml)).toEqual(
    editions,
  );
  expect(await refusal(read([Edition], TYPE, 'a: [', yaml))).toMatchObject({
    status: 400,
    code: 'malformed-body',
  });

  const msgpack = createCodec(
    [Edition],
    own({
      read: async (input, type) => type.fromPlain(decode(await input.bytes())),
      write: (value, type) => encode(type.toPlain(value)),
    }),
  );
  const { content, contentType } = await msgpack.write(editions, TYPE);
  expect(await msgpack.read(content, contentType)).toEqual(editions);
});

test("a user's converter stands first, but doesn't change the default format", async () => {
  const options = own({
    mediaTypes: [TYPE, 'text/csv'],
    supports: (type) => type.is(BookCase),
    write: () => 'mine',
  });
  expect(createCodec(BookCase, options).mediaTypes.slice(0, 2)).toEqual(['application/json', TYPE]);
  expect(await write(BookCase, 'text/csv', TWO, options)).toBe('mine');
  expect(await write([Book], 'text/csv', [], options)).toBe('isbn,title\r\n');
  expect(await read(BookCase, 'text/csv', '0019,Tides', options)).toEqual([TIDES]);
});

describe('what a converter returns', () => {
  const validate = jest.fn(() => undefined);
  @Model({ validate })
  class Counted {
    @Field(Date, { name: 'at' }) when!: Date;
  }
  const plain = { at: '2024-01-31' };

  test.each<[string, MessageConverter['read']]>([
    ['from fromPlain', (_, type) => type.fromPlain([plain])],
    ['in a copy of the list', (_, type) => [...(type.fromPlain([plain]) as unknown[])]],
    ['item by item', (_, type) => [type.item!.fromPlain(plain)]],
    ['built by hand', () => [Object.assign(new Counted(), { when: new Date(plain.at) })]],
    ['as a plain object', () => [{ when: new Date(plain.at), extra: 1 }]],
  ])('is validated exactly once when it comes %s', async (_, reader) => {
    validate.mockClear();
    expect(await read([Counted], TYPE, 'x', own({ read: reader }))).toStrictEqual([
      Object.assign(new Counted(), { when: new Date(plain.at) }),
    ]);
    expect(validate).toHaveBeenCalledTimes(1);
  });

  test('is refused if it is not valid', async () => {
    const options = own({ read: () => [Object.assign(new Book(), { isbn: '' })] });
    expect((await refusal(read(BookCase, TYPE, 'x', options))).errors).toMatchObject([
      { path: '[0].isbn' },
      { path: '[0].title' },
    ]);
  });
});

test("a broken part is reported with the body's other faults", async () => {
  const options = own({
    read: (_, type) =>
      type.fromText([new ReadError('Torn.', { line: 1 }), { isbn: '1' }], {
        locate: () => ({ line: 2 }),
      }),
  });
  expect((await refusal(read([Book], TYPE, 'x', options))).errors).toMatchObject([
    { path: '[0]', message: 'Torn.', line: 1 },
    { path: '[1].title', line: 2 },
  ]);
});

test('streams and whole values meet, whichever of them a converter knows', async () => {
  const whole = own({
    read: () => TWO,
    write: (books) => `${books.constructor.name} of ${books.length}`,
  });
  expect(await read(streamOf(Book), TYPE, 'x', whole)).toEqual(TWO);
  expect(await write(BookCase, TYPE, chunked(TWO), whole)).toBe('BookCase of 2');

  const streaming = own({
    readItems: () => chunked([...TWO, { isbn: '3' }]),
    async *writeItems(books: AsyncIterable<any>) {
      for await (const book of books) yield book.title;
    },
  });
  expect(await write(BookCase, TYPE, TWO, streaming)).toBe('TidesOak');
  for (const type of [streamOf(Book), BookCase]) {
    expect((await refusal(read(type, TYPE, 'x', streaming))).errors).toMatchObject([
      { path: '[2].title' },
    ]);
  }
});

test("a depth limit holds in a user's converter too", async () => {
  const options = own({
    read: async (input, type) => type.fromPlain(JSON.parse(await input.text())),
  });
  const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
  expect((await refusal(read(Object, TYPE, nested(65), options))).code).toBe('too-deep');
  expect(await read(Object, TYPE, nested(65), { ...options, limits: { depth: 65 } })).toEqual(
    JSON.parse(nested(65)),
  );
});

import { streamOf } from 'conneg';
import { chunked, read, refusal, write } from '#test/codec';
import { Book, TIDES, TWO } from '#test/models';

const [JSON_, NDJSON] = ['application/json', 'application/x-ndjson'];
const BOOK = JSON.stringify(TIDES);

describe.each([
  ['whole', [Book] as const],
  ['as a stream', streamOf(Book)],
])('read %s', (_, type) => {
  test('brackets and quotes inside strings are text', async () => {
    const books = [{ isbn: ']},[', title: '\\"\\' }, TIDES];
    expect(await read(type, JSON_, chunked(JSON.stringify(books, null, 2)))).toEqual(books);
    expect(await read(type, JSON_, ' [ ] ')).toEqual([]);
  });

  test.each([
    [`[${BOOK},\n]`, 2, 34],
    [`[${BOOK}\r\n${BOOK}]`, 2, 34],
    [`[${BOOK}`, 1, 32],
    [`[${BOOK}]]`, 1, 33],
    ["[\n{'isbn':1}]", 2, 3],
    ['[{"isbn":"a\\x"}]', 1, 11],
    ['[{"isbn":"a\n"}]', 1, 11],
    ['[{"isbn" 1}]', 1, 9],
  ])('%j gives its line and position', async (text, line, position) => {
    expect(await refusal(read(type, JSON_, text))).toMatchObject({
      code: 'malformed-body',
      errors: [{ line, message: expect.stringContaining(`position ${position},`) }],
    });
  });

  test('a fault has the line of its value', async () => {
    const text = JSON.stringify([TIDES, { other: { isbn: '[' }, isbn: 12, title: 'B' }], null, 2);
    expect((await refusal(read(type, JSON_, text))).errors).toMatchObject([
      { path: '[1].isbn', line: 10 },
    ]);
  });

  test('nesting meets its limit, in an ignored field or a broken body too', async () => {
    const deep = `[{"isbn":"1","title":"A","x":${'['.repeat(63)}${']'.repeat(63)}}]`;
    for (const text of [deep, '['.repeat(100_000)])
      expect((await refusal(read(type, JSON_, text))).code).toBe('too-deep');
  });

  test('NDJSON skips blank lines, and counts them', async () => {
    expect(await read(type, NDJSON, `${BOOK}\r\n\n${BOOK}`)).toEqual([TIDES, TIDES]);
    expect((await refusal(read(type, NDJSON, `${BOOK}\n\n{"isbn":"1"}`))).errors).toMatchObject([
      { path: '[1].title', line: 3 },
    ]);
    expect((await refusal(read(type, NDJSON, `${BOOK}\n{"isbn":\n`))).errors).toMatchObject([
      { line: 2 },
    ]);
  });
});

test.each([JSON_, NDJSON])('a record of a %s stream meets its limit', async (mediaType) => {
  const text = await write([Book], mediaType, [{ isbn: '1', title: 'x'.repeat(100) }]);
  expect(
    (await refusal(read(streamOf(Book), mediaType, text, { limits: { record: 100 } }))).code,
  ).toBe('record-too-large');
});

test.each([JSON_, NDJSON])('a streamed %s list is the same as a whole one', async (mediaType) => {
  for (const books of [[], TWO])
    expect(await write([Book], mediaType, chunked(books))).toBe(
      await write([Book], mediaType, books),
    );
});

test('a number too large to hold is refused, even in an Object', async () => {
  expect((await refusal(read(Object, JSON_, '{"a":[1e999]}'))).errors).toMatchObject([
    { path: 'a[0]' },
  ]);
});

test('untyped data writes an iterator as a list, and refuses a promise', async () => {
  expect(await write(Object, JSON_, { rows: new Map([[1, 'a']]).values() })).toBe('{"rows":["a"]}');
  expect(await write(Object, JSON_, { total: 1, *[Symbol.iterator]() {} })).toBe('{"total":1}');
  expect(await write(Object, JSON_, Object.assign(new Set(['a']), { label: 'b' }))).toBe('["a"]');
  await expect(write(Object, JSON_, { rows: Promise.resolve([]) })).rejects.toThrow(
    'Await it first',
  );
});

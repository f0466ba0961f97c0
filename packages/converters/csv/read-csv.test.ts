import { CsvConverter, Field, streamOf, type CsvOptions } from 'conneg';
import { read, refusal } from '#test/codec';
import { Book, Edition, TIDES, TWO, User, Work } from '#test/models';

const CSV = 'text/csv';
const titled = (title: string) => [{ isbn: '0019', title }];
const using = (options: CsvOptions) => ({ converters: [new CsvConverter(options)] });

describe.each([
  ['whole', [Book] as const],
  ['as a stream', streamOf(Book)],
])('read %s', (_, type) => {
  test.each([
    ['a header', 'isbn,title\n0019,Tides\n', [TIDES]],
    ['a header alone', 'isbn,title', []],
    ['no header', '0019,Tides\n0027,Oak', TWO],
    ['no header, with semicolons', '0019;Salt, Rope\n0027;Oak', [...titled('Salt, Rope'), TWO[1]]],
    ['no header, and another separator in quotes', '0019,"Salt; Rope"', titled('Salt; Rope')],
    ['no header, and a book called Title', '0019,Title', titled('Title')],
    ['no header, below a quoted blank row', '"",""\n0019,Tides', [TIDES]],
    ['a text formula with a quote', 'isbn;title\n="0019";="12"" Singles"', titled('12" Singles')],
    ['a Ctrl-Z at the end', 'isbn,title\r\n0019,Tides\x1A', [TIDES]],
    ['semicolons', 'isbn;title\r\n0019;Salt, Rope, Tar\r\n', titled('Salt, Rope, Tar')],
    ['tabs', 'isbn\ttitle\n0019\t"Tides"', [TIDES]],
    ['bars', 'isbn|title\n0019|Tides', [TIDES]],
    ['a sep= line', 'sep=;\r\n0019;Salt, Rope', titled('Salt, Rope')],
    ['a sep= line of its own kind', 'SEP=^\nisbn^title\n0019^Tides', [TIDES]],
    ['mixed line ends', 'isbn,title\r0019,Tides\r\n0027,Oak\n', TWO],
    ['blank rows', '\n \nisbn,title\n,\n"",""\n0019,Tides\n , \n\n', [TIDES]],
    ['an empty last column', 'isbn,title,\n0019,Tides,\n0027,Oak\n', TWO],
    ['a separator after each record', 'isbn,title\n0019,Tides,\n', [TIDES]],
    ['the same with no header', '0019,Tides,\n0027,Oak,\n', TWO],
    ['other case, order and columns', ' Title ,Shelf,I_S_B_N\nTides,A,0019', [TIDES]],
    ['an unnamed index column', ',isbn,title\n0,0019,Tides', [TIDES]],
    ['title rows', 'My books\nExported 2024,\nisbn,title\n0019,Tides', [TIDES]],
    ['space around cells', 'isbn, title\n\u00a00019 ,  " Tides " \n', titled(' Tides ')],
    ["Excel's text formula", 'isbn,title\n="0019","=""Tides"""', [TIDES]],
    ['a quote in a bare cell', '0019,12" Singles', titled('12" Singles')],
    ['quotes and line breaks in a quoted cell', '0019,"a ""b""\r\nc"', titled('a "b"\r\nc')],
    ['a guarded formula', "0019,'=1+1", titled('=1+1')],
    ['an apostrophe that guards nothing', "0019,'Salem", titled("'Salem")],
  ])('%s', async (_, text, books) => {
    expect(await read(type, CSV, text)).toEqual(books);
  });

  test.each([
    ['no filled cell', '\n,\n', 1, /empty/],
    ['only quoted empty cells', '"",""', 1, /empty/],
    ['a missing column', 'isbn,name\n0019,Tides', 1, /required "title"/],
    ['an unknown header', 'Nummer,Name\n0019,Tides', 1, /"isbn", "title"/],
    ['a field named twice', 'isbn,title,ISBN\n1,A,2', 1, /twice/],
    ['a repeated header', 'isbn,title\n1,A\n\uFEFFTitle,ISBN\n', 3, /repeated/],
    ['data above the header', '1,A\nisbn,title\n2,B', 1, /above the header/],
    ['an unquoted separator', 'isbn,title\n1,Salt, Rope', 2, /3 cells/],
    [
      'a short row after a cell of several lines',
      'sep=,\r\n1,"a\r\nb"\r\n\r\n2\r\n',
      5,
      /1 cell.*"title"/,
    ],
    ['a filled cell under an unnamed last column', 'isbn,title,\n1,Salt, Rope', 2, /no name/],
    ['two separators that fit', '1;Salt, Rope', 1, /sep=/],
    ['an unclosed quote', '1,A\n2,"B\n3,C\n', 2, /never closed/],
    ['an unclosed quote that a later one would close', '1,"A\n2,"B"\n', 1, /not closed/],
    ['text after a closing quote', 'isbn,title\n1,"A" b', 2, /closing quote/],
    ['an empty required cell', 'isbn,TITLE\n1,', 2, /Column "TITLE"/],
    [
      'a second header with other columns',
      'isbn,title,note\n1,A,x\ntitle,isbn,remark\nB,2,y',
      3,
      /repeated/,
    ],
    ['a header far below rows with none', `${'1,A\n'.repeat(25)}isbn,title\n`, 26, /is a header/],
    ['an unknown header above a quoted blank row', 'Code,Name\n1,A\n"",""', 1, /No header/],
    ['a short row, under the separator that fits best', '1;A, B\n2;C\n3;D\n4', 4, /1 cell/],
  ])('refuses %s', async (_, text, line, message) => {
    expect(await refusal(read(type, CSV, text))).toMatchObject({
      status: 400,
      errors: [{ line, message: expect.stringMatching(message) }],
    });
  });
});

test('an empty cell too many is refused where it may have been pushed out', async () => {
  expect(
    (await refusal(read([Edition], CSV, 'isbn,price,title,inPrint\n1,2,Salt, yes,'))).message,
  ).toMatch(/5 cells/);
});

test('with no digit to go by, only header: false reads by position', async () => {
  const books = [{ isbn: 'X', title: 'Oak' }];
  expect((await refusal(read([Book], CSV, 'X,Oak'))).code).toBe('missing-columns');
  expect(await read([Book], CSV, 'X,Oak', using({ header: false }))).toEqual(books);
  for (const text of ['Nummer,Name\n0019,Tides', 'isbn,name']) {
    expect((await refusal(read([Book], CSV, text, using({ header: false })))).code).toBe(
      'missing-columns',
    );
  }
});

test('the header parameter overrules detection', async () => {
  expect(await read([Book], `${CSV};header=absent`, 'isbn,title')).toEqual([
    { isbn: 'isbn', title: 'title' },
  ]);
  expect((await refusal(read([Book], `${CSV};header=present`, '0019,Tides'))).code).toBe(
    'missing-columns',
  );
});

test('a file of ours with no header reads back past its read-only column', async () => {
  class Row {
    @Field(Number, { readOnly: true }) id?: number;
    @Field(String) name!: string;
  }
  expect(await read([Row], CSV, '7,ann')).toEqual([{ name: 'ann' }]);
  // Here the two orders have the same width, and nothing tells them apart.
  expect((await refusal(read([User], CSV, '7,ann'))).code).toBe('missing-columns');
});

test('all faults come together, each with its line and column', async () => {
  const { errors } = await refusal(
    read([Edition], CSV, 'isbn,title,In Print\n1,A,maybe\n2\n3,,no\n4,"D'),
  );
  expect(errors.map(({ path, line }) => [path, line])).toEqual([
    ['[0].inPrint', 2],
    ['[1]', 3],
    ['[2].title', 4],
    ['[3]', 5],
  ]);
  expect(errors[0]!.message).toMatch(/^Column "In Print": .*"maybe"/);
});

test('aliases, nested columns and JSON cells', async () => {
  class Listed {
    @Field(String, { aliases: ['Primary ISBN'] }) isbn!: string;
  }
  expect(await read([Listed], CSV, 'primary_isbn,x\n1,2')).toEqual([{ isbn: '1' }]);
  expect(
    await read([Work], CSV, 'title,author.name,Author Born,tags\nA,Ann,1950,"[""x""]"\nB,,,'),
  ).toEqual([{ title: 'A', author: { name: 'Ann', born: 1950 }, tags: ['x'] }, { title: 'B' }]);
  expect((await refusal(read([Work], CSV, 'title,tags\nA,x'))).errors).toMatchObject([
    { path: '[0].tags', line: 2 },
  ]);
});

test('options: locale, trim and delimiter', async () => {
  const german = 'isbn;title;price;published\n0019;Tides;1.234,5;01/02/2024';
  expect(await read([Edition], CSV, german, using({ locale: 'de' }))).toEqual([
    { ...TIDES, price: 1234.5, published: new Date('2024-02-01') },
  ]);
  expect(await read([Book], CSV, 'isbn,title\n0019, Tides ', using({ trim: false }))).toEqual(
    titled(' Tides '),
  );
  expect(await read([Book], CSV, '0019;Salt, Rope', using({ delimiter: ';' }))).toEqual(
    titled('Salt, Rope'),
  );
});

test('one object is one row', async () => {
  expect(await read(Book, CSV, 'isbn,title\n0019,Tides')).toEqual(TIDES);
  expect((await refusal(read(Book, CSV, '1,A\n2,B'))).message).toMatch(/found 2 rows/);
});

test('an Object is read by its header, as text', async () => {
  const rows = await read(Object, CSV, 'a;__proto__\n007;1,5');
  expect(JSON.stringify(rows)).toBe('[{"a":"007","__proto__":"1,5"}]');
  expect(Object.getPrototypeOf(rows[0])).toBe(Object.prototype);
  expect(await read([Object], `${CSV};header=absent`, '1,2')).toEqual([['1', '2']]);
  expect((await refusal(read([Object], CSV, ';;\n;;'))).code).toBe('empty-file');
  expect((await refusal(read([Object], CSV, 'a,a\n1,2'))).message).toMatch(/twice/);
});

test.each([
  ['a long cell', `1,${'x'.repeat(2 ** 20)}`, 413, 'record-too-large'],
  ['a row that is long in bytes', `1,A\n2,${'本'.repeat(400_000)}\n`, 413, 'record-too-large'],
  ['a wide row', `isbn,title\n${','.repeat(1000)}`, 400, 'too-many-fields'],
])('%s meets its limit', async (_, text, status, code) => {
  expect(await refusal(read([Book], CSV, text))).toMatchObject({ status, code });
});

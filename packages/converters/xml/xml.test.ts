import XMLBuilder from 'fast-xml-builder';
import fc from 'fast-check';
import { Field, streamOf } from 'conneg';
import { chunked, latin1, read, refusal, write } from '#test/codec';
import { awkwardText, RUNS } from '#test/generated';
import { Book, BookCase, TIDES, TWO, Work } from '#test/models';
import { escapeText } from './xml-syntax';

const XML = 'application/xml';
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const titled = (title: string) => `<a><b><isbn>0019</isbn><title>${title}</title></b></a>`;

describe('reading', () => {
  test.each([
    ['&#233;&#xE9;&#x1F600;&amp;#65;', 'éé😀&#65;'],
    ['<![CDATA[<&amp;>]]>!', '<&amp;>!'],
    ['  two  spaces ', '  two  spaces '],
    ['a\r\nb&#13;', 'a\nb\r'],
    ["a<!-- it's -->b<?pi it's?>c", 'abc'],
    ['2E10', '2E10'],
  ])('%j is %j', async (text, title) => {
    expect(await read([Book], XML, titled(text))).toEqual([{ isbn: '0019', title }]);
  });

  test('names and prefixes are free, and a field may be an attribute', async () => {
    const xml = `<x:constructor xmlns:x="u" xml:title="no">\n <x:any x:isbn='0019'><title>Tides</title><other/></x:any>\n</x:constructor>`;
    expect(await read(streamOf(Book), XML, xml)).toEqual([TIDES]);
    expect(await read([Book], XML, '<a>\n</a>')).toEqual([]);
  });

  test('the declared encoding comes after the charset', async () => {
    const xml = `<?xml version='1.0' encoding='ISO-8859-1'?>${titled('Caf\xE9')}`;
    expect(await read([Book], XML, latin1(xml))).toMatchObject([{ title: 'Café' }]);
    expect(await read([Book], `${XML};charset=utf-8`, Buffer.from(xml))).toMatchObject([
      { title: 'Café' },
    ]);
    expect(await read([Book], XML, Buffer.from(xml.replace('ISO-8859-1', 'utf-16')))).toMatchObject(
      [{ title: 'Café' }],
    );
  });

  test.each([
    ['<tags><t>a</t></tags><editors><e name="Ann"/></editors>', ['a'], ['Ann']],
    ['<tags>a</tags><editors><name>Ann</name></editors>', ['a'], ['Ann']],
    [
      '<tags>a</tags><tags>b</tags><editors name="Ann"/><editors name="Bo"/>',
      ['a', 'b'],
      ['Ann', 'Bo'],
    ],
    ['<tags/><editors/>', [], []],
  ])('a list field may be wrapped or not: %s', async (xml, tags, names) => {
    expect(await read(Work, XML, `<w title="A">${xml}</w>`)).toEqual({
      title: 'A',
      tags,
      editors: names.map((name) => ({ name })),
    });
  });

  test('an Object keeps all as text', async () => {
    const data = await read(
      Object,
      XML,
      '<r id="007"><a>1</a><a>2</a><__proto__>x</__proto__><toString b="c">d</toString></r>',
    );
    expect(JSON.stringify(data)).toBe(
      '{"id":"007","a":["1","2"],"__proto__":"x","toString":{"#text":"d","b":"c"}}',
    );
  });

  test.each([
    ['<error>Expired</error>', 1, /text "Expired"/],
    ['<book isbn="1" title="A"/>', 1, /single Book/],
    ['<r>\n<books><book><isbn>1</isbn></book></books></r>', 2, /none of the fields/],
    ['<a>\n<b isbn="1">\n<title>A</title>\n<title>B</title></b></a>', 4, /2 times/],
    ['<a>\n<b isbn="1" title="A"/>\r\n<b title="B">\n<isbn/></b></a>', 4, /at least 1/],
    [titled('A <i>B</i>'), 1, /element <i>/],
    ['<!DOCTYPE a>\n<a/>', 1, /DOCTYPE/],
    ['<a>\n<b>', 2, /ends before <b>/],
    ['<a>\n</b>', 2, /<\/a>/],
    ['<a/>\n<a/>', 2, /second root/],
    ['<a/>junk', 1, /outside the root/],
    ['\n<?xml version="1.0"?><a/>', 2, /very start/],
    [titled('&nbsp;'), 1, /"&nbsp;" is undefined/],
    [titled('&#0;'), 1, /undefined/],
    [titled('A & B'), 1, /bare "&"/],
    [titled('\x0B'), 1, /forbids/],
    ['<a b="1" b="2"/>', 1, /twice/],
    ['<a b=1/>', 1, /attribute/],
    [' ', 1, /no root/],
    ['<Book ISBN="1" Title="A"/>', 1, /single Book/],
    ['<a><b><isbn>1</isbn>\n<title value="A"/></b></a>', 2, /only the attribute "value"/],
  ])('refuses %j', async (xml, line, message) => {
    expect(await refusal(read([Book], XML, xml))).toMatchObject({
      status: 400,
      errors: [{ line, message: expect.stringMatching(message) }],
    });
  });

  test('deep nesting meets its limit', async () => {
    expect((await refusal(read(Object, XML, '<a>'.repeat(100_000)))).code).toBe('too-deep');
  });
});

test('an unwrapped list of one keeps an item whose fields are all nested', async () => {
  class Line {
    @Field(Book, { optional: true }) book?: Book;
  }
  class Order {
    @Field([Line]) line!: Line[];
  }
  const xml = '<a><line><book><isbn>0019</isbn><title>Tides</title></book></line></a>';
  expect(await read(Order, XML, xml)).toEqual({ line: [{ book: TIDES }] });
});

test('an item may be called as one of its own fields is', async () => {
  class Topic {
    @Field(String) name!: string;
    @Field([() => Topic], { optional: true }) topic?: Topic[];
  }
  class Index {
    @Field([Topic]) topics!: Topic[];
  }
  const xml = '<a><topics><topic><name>A</name></topic><topic><name>B</name></topic></topics></a>';
  expect(await read(Index, XML, xml)).toEqual({ topics: [{ name: 'A' }, { name: 'B' }] });
});

test('UTF-16 with no byte-order mark is read by its declaration', async () => {
  const bytes = Buffer.from(
    `<?xml version="1.0" encoding="UTF-16BE"?>${titled('é')}`,
    'utf16le',
  ).swap16();
  expect(await read(BookCase, XML, bytes)).toEqual([{ isbn: '0019', title: 'é' }]);
});

describe('writing', () => {
  test('a list is named after its class, and its items after theirs', async () => {
    const expected = `${DECLARATION}<BookCase><Book><isbn>0019</isbn><title>Tides</title></Book></BookCase>`;
    expect(await write(BookCase, XML, [TIDES])).toBe(expected);
    expect(await write(BookCase, XML, chunked([TIDES]))).toBe(expected);
    expect(await read(BookCase, XML, await write(BookCase, XML, chunked(TWO)))).toEqual(TWO);
  });

  test('attributes, nulls, odd names and forbidden characters', async () => {
    class Odd {
      @Field(String, { xml: { attribute: true } }) id!: string;
      @Field(String, { name: 'unit price' }) price!: string;
      @Field(Number, { nullable: true }) size!: number | null;
    }
    const xml = await write(Odd, XML, { id: '"\n', price: '<\0>', size: null });
    expect(xml).toMatch(
      /<Odd id="&quot;&#10;"><unit_x0020_price>&lt;\uFFFD&gt;<\/unit_x0020_price><size [^>]*xsi:nil="true"/,
    );
    expect(await read(Odd, XML, xml)).toEqual({ id: '"\n', price: '<\uFFFD>', size: null });
  });

  test("an Object's keys all come back", async () => {
    const data = JSON.parse(
      '{"":"a","1 <b>":"c","a:b":["d"],"_x0041_":null,"__proto__":"e","#text":"f","?xml":"g"}',
    );
    expect(JSON.stringify(await read(Object, XML, await write(Object, XML, data)))).toBe(
      JSON.stringify(data),
    );
  });

  test('the prepared writer gives the bytes that the builder gives', async () => {
    const builder = new XMLBuilder({
      processEntities: false,
      tagValueProcessor: (_, text) => escapeText(text as string),
    });
    const books = fc.array(fc.record({ isbn: awkwardText, title: awkwardText }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(books, async (list) => {
        expect(await write(BookCase, XML, list)).toBe(
          DECLARATION + builder.build({ BookCase: { Book: list } }),
        );
      }),
      RUNS,
    );
  });
});

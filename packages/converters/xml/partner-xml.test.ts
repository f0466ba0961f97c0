import fc from 'fast-check';
import { z } from 'zod';
import {
  createCodec,
  Field,
  ListOf,
  mapOf,
  Model,
  oneOf,
  partialOf,
  streamOf,
  XmlConverter,
  type BodyType,
  type InputMessage,
} from 'conneg';
import { chunked, read, refusal, write } from '#test/codec';
import { generatedTypes, RUNS } from '#test/generated';
import { Book, rowWith, TIDES } from '#test/models';

jest.setTimeout(Math.max(30_000, RUNS.numRuns * 50));

const XML = 'application/xml';
const DC = { namespace: 'urn:dc', prefix: 'dc' };
const using = (options = {}, limits = {}) => ({ converters: [new XmlConverter(options)], limits });
const written = async (type: any, value: unknown, options = {}) =>
  (await write(type, XML, value, using(options))).replace(/^<\?xml.*?>/, '');
const messageOf = async (attempt: Promise<unknown>) => (await refusal(attempt)).errors[0].message;

class Amount {
  @Field(String, { xml: { attribute: true, name: 'Ccy' } }) currency!: string;
  @Field(Number, { xml: { text: true } }) value!: number;
}

@Model({ xml: { name: 'invoice', namespace: 'urn:a' } })
class Invoice {
  @Field(String, { xml: { attribute: true, name: 'lang', prefix: 'xml' } }) language!: string;
  @Field(String, { xml: DC }) creator!: string;
  @Field([Amount], { xml: { wrapped: false, name: 'line' } }) lines!: Amount[];
  @Field([String], { optional: true, xml: { itemName: 'tag' } }) tags?: string[];
}

const INVOICE = {
  language: 'en',
  creator: 'Shop',
  lines: [{ currency: 'JPY', value: 500 }],
  tags: ['paid'],
};
const invoice = (content: string) =>
  `<invoice xmlns="urn:a" xmlns:d="urn:dc" xml:lang="en">\n<d:creator>Shop</d:creator>${content}</invoice>`;

@Model({ xml: { name: 'product', namespace: 'urn:a' } })
class Product {
  @Field(String) id!: string;
}

@Model({ xml: { name: 'feed', namespace: 'urn:a' } })
@ListOf(Product)
class Feed extends Array<Product> {}

describe("a partner's document", () => {
  test('is written with its prefixes at the root, and indented on request', async () => {
    expect(await written(Invoice, INVOICE, { indent: 2 })).toBe(`
<invoice xmlns="urn:a" xmlns:dc="urn:dc" xml:lang="en">
  <dc:creator>Shop</dc:creator>
  <line Ccy="JPY">500</line>
  <tags>
    <tag>paid</tag>
  </tags>
</invoice>`);
  });

  test('is read under any prefixes', async () => {
    const xml = `<x:invoice xmlns:x="urn:a" xmlns="urn:dc" xml:lang="en"><creator>Shop</creator><x:creator>No</x:creator>
      <x:line Ccy="JPY">500</x:line><x:tags><x:count>1</x:count><x:tag>paid</x:tag></x:tags></x:invoice>`;
    expect(await read(Invoice, XML, xml)).toEqual(INVOICE);
  });

  test('with no repeated elements has an empty list, unless it is a PATCH', async () => {
    expect(await read(Invoice, XML, invoice(''))).toMatchObject({ lines: [] });
    expect(await read(partialOf(Invoice), XML, invoice(''))).toStrictEqual({
      language: 'en',
      creator: 'Shop',
    });
  });

  test.each([
    ['<Error><Code>Denied</Code></Error>', /Expected <invoice>, but found <Error>/],
    ['<invoice xmlns="urn:b"/>', /namespace "urn:a", but it is in "urn:b"/],
    [
      invoice('<line xmlns="" Ccy="JPY">1</line>'),
      /<line> in the namespace "urn:a", but it is in none/,
    ],
    [invoice('<line>1</line>'), /^Attribute "Ccy": "currency" is required/],
    [invoice('<line Ccy="JPY">1<b>0</b></line>'), /found the element <b>/],
    [invoice('<tags><label>paid</label></tags>'), /Expected <tag>, but found <label>/],
    [invoice('<tags/><tags/>'), /2 times/],
  ])('%s is refused', async (xml, message) => {
    expect(await messageOf(read(Invoice, XML, xml))).toMatch(message);
  });

  test('may have an attribute and two elements of one name', async () => {
    class Channel {
      @Field(String, { optional: true }) link?: string;
      @Field(String, { xml: { name: 'link', ...DC } }) other!: string;
      @Field(String, { xml: { name: 'link', attribute: true } }) kind!: string;
    }
    const channel = { other: 'b', kind: 'c' };
    expect(await read(Channel, XML, await written(Channel, channel))).toEqual(channel);
    expect(await read(Channel, XML, await written(Channel, { link: 'a', ...channel }))).toEqual({
      link: 'a',
      ...channel,
    });
  });

  test('may be a union whose members have elements of their own, or stand in a map', async () => {
    const Entry = oneOf('kind', { product: Product, amount: Amount });
    const entries = [
      Object.assign(new Product(), { id: '1' }),
      Object.assign(new Amount(), INVOICE.lines[0]),
    ];
    expect(await read([Entry], XML, await written([Entry], entries))).toEqual(entries);
    expect(await written(mapOf(Amount), { net: INVOICE.lines[0] })).toBe(
      '<Object><net Ccy="JPY">500</net></Object>',
    );
  });

  test('may have a nil text beside attributes', async () => {
    class Price {
      @Field(String, { xml: { attribute: true } }) unit!: string;
      @Field(Number, { nullable: true, xml: { text: true } }) sum!: number | null;
    }
    expect(await read(Price, XML, await written(Price, { unit: 'EUR', sum: null }))).toEqual({
      unit: 'EUR',
      sum: null,
    });
  });

  test('may be declared by a schema', async () => {
    const Order = z
      .object({
        id: z
          .string()
          .meta({ xml: { attribute: true } })
          .optional(),
        lines: z
          .array(z.object({ sum: z.number().meta({ xml: { text: true } }) }))
          .meta({ xml: { wrapped: false, name: 'line' } }),
        tags: z.array(z.string().meta({ xml: { name: 'tag' } })),
      })
      .meta({ xml: { name: 'order', ...DC } });
    const order = { id: '7', lines: [{ sum: 2 }], tags: ['a'] };
    const xml = await written(Order, order);
    expect(xml).toBe(
      '<dc:order xmlns:dc="urn:dc" id="7"><dc:line>2</dc:line><dc:tags><dc:tag>a</dc:tag></dc:tags></dc:order>',
    );
    expect(await read(Order, XML, xml)).toEqual(order);
  });

  test('of any generated type survives write-then-read', async () => {
    const cases = generatedTypes({ forbidden: true, xmlOptions: true }).chain(({ type, values }) =>
      fc.record({
        type: fc.constant(type),
        value: values,
        indent: fc.constantFrom(0, 2, '\t'),
        locale: fc.constantFrom(undefined, 'de'),
      }),
    );
    await fc.assert(
      fc.asyncProperty(cases, async ({ type, value, ...options }) => {
        expect(
          await read(type, XML, await write(type, XML, value, using(options)), using(options)),
        ).toEqual(value);
      }),
      RUNS,
    );
  });
});

test.each<[any, object, RegExp]>([
  [Book, { text: true }, /only a single value/],
  [String, { text: true, attribute: true }, /takes no name/],
  [String, { wrapped: false }, /for a list/],
  [[String], { wrapped: false, itemName: 'a' }, /named by xml.name/],
  [String, { name: 'dc:title' }, /options of their own/],
  [String, { name: 'id' }, /both the XML element "id"/],
  [String, { prefix: 'a' }, /needs an xml.namespace/],
  [String, { prefix: 'xsi', namespace: 'urn:a' }, /reserved/],
  [Invoice, { prefix: 'dc', namespace: 'urn:other' }, /"dc" stands for both/],
  [String, { atribute: true }, /no option "atribute"/],
])('declaration %# fails at start-up', (type, xml, message) => {
  expect(() => createCodec(rowWith(type, { xml }))).toThrow(message);
});

describe('with no declaration', () => {
  class Suite {
    @Field(String, { optional: true }) name?: string;
  }

  test.each<[any, string]>([
    [Suite, '<value name="s"><case name="a"/><case name="b"/></value>'],
    [Suite, '<value><note>a</note><note>b</note></value>'],
    [Object, '<value><g>x</g></value>'],
    [Object, '<value><g>x</g><v>1</v></value>'],
    [Object, '<value g="x"/>'],
    [Amount, '<value Ccy="JPY">1</value>'],
  ])('one element reads as it would beside a second: %#', async (item, element) => {
    const listOf = async (xml: string) =>
      (await read(rowWith([item]), XML, `<r id="1">${xml}</r>`)).value;
    expect(await listOf(element)).toEqual((await listOf(element + element)).slice(1));
  });

  test('a wrapper may count its items, which may be empty', async () => {
    const listOf = async (item: any, xml: string) =>
      (await read(rowWith([item]), XML, `<r id="1">${xml}</r>`)).value;
    expect(await listOf(Object, '<value count="1"><person id="1"/></value>')).toEqual([
      { id: '1' },
    ]);
    expect(await listOf(Suite, '<value><person/><person/></value>')).toEqual([{}, {}]);
  });

  test("of two elements with one name, that in the parent's namespace wins", async () => {
    const xml = '<b xmlns:a="urn:a"><isbn>0019</isbn><a:title href="x"/><title>Tides</title></b>';
    expect(await read(Book, XML, xml)).toEqual(TIDES);
  });

  test('an error is no empty list', async () => {
    for (const xml of ['<books count="0"/>', '<default/>', '<errorLog/>', '<ArrayOfError/>'])
      expect(await read([Book], XML, xml)).toEqual([]);
    for (const xml of [
      '<error code="401"/>',
      '<s:Fault xmlns:s="s"/>',
      '<ErrorResponse> </ErrorResponse>',
    ]) {
      expect(await messageOf(read([Book], XML, xml))).toMatch(/reports an error/);
      expect(await messageOf(read(streamOf(Book), XML, xml))).toMatch(/reports an error/);
    }
  });

  test('numbers have no exponent', async () => {
    const xml = await written([Number], [1e-7, -1.5e23]);
    expect(xml).toContain('>0.0000001</item><item>-150000000000000000000000<');
    expect(await read([Number], XML, xml)).toEqual([1e-7, -1.5e23]);
  });
});

test('a DOCTYPE is skipped only on request, and only with no internal subset', async () => {
  const ignoring = using({ doctype: 'ignore' });
  const xml = `<?xml version="1.0"?><!DOCTYPE n PUBLIC "-//A>" 'n[1].dtd'><n>a</n>`;
  expect(await read(String, XML, chunked([...xml]), ignoring)).toBe('a');
  expect(await messageOf(read(String, XML, xml))).toMatch(/doctype: 'ignore'/);
  for (const other of [
    '<!DOCTYPE n [<!ENTITY e "b">]><n>&e;</n>',
    '<n><!DOCTYPE n></n>',
    '<!DOCTYPE n><!DOCTYPE n><n/>',
  ])
    expect(await messageOf(read(String, XML, other, ignoring))).toMatch(/DOCTYPE/);
});

describe('a stream', () => {
  const feed =
    '<feed xmlns="urn:a"><header><id>h</id></header><product><id>1</id></product></feed>';

  test("leaves out a feed's header only if its root is declared", async () => {
    const Products = streamOf(Product, { xml: { name: 'feed', namespace: 'urn:a' } });
    for (const type of [Feed, Products])
      expect([...(await read(type, XML, chunked([...feed])))]).toEqual([{ id: '1' }]);
    expect(await messageOf(read(streamOf(Product), XML, feed))).toMatch(
      /Expected <product>, but found <header>/,
    );
    expect(await written(Products, chunked([{ id: '1' }]), { indent: 1 })).toBe(
      await written(Feed, [{ id: '1' }], { indent: 1 }),
    );
  });

  test('gives the items before a fault, and then its line', async () => {
    const found: Book[] = [];
    const item = '<b isbn="0019"><title>Tides</title></b>\r\n';
    const loop = async () => {
      for await (const book of await createCodec(streamOf(Book)).read(
        `<l>${item.repeat(3000)}<b></l>`,
        XML,
      ))
        found.push(book);
    };
    expect([(await refusal(loop())).errors[0].line, found.length]).toEqual([3001, 3000]);
  });

  test('holds each item to the record limit, and all of them to no other', async () => {
    const limited = using({}, { record: 60, body: 100, items: 5 });
    const books = (title: string) =>
      `<l>${`<b isbn="1"><title>${title}</title></b>`.repeat(20)}</l>`;
    for (const cut of [(xml: string) => [xml], (xml: string) => [...xml]]) {
      expect(
        await read(streamOf(Book), XML, chunked(cut(books('é'.repeat(14)))), limited),
      ).toHaveLength(20);
      expect(
        (await refusal(read(streamOf(Book), XML, chunked(cut(books('é'.repeat(15)))), limited)))
          .code,
      ).toBe('record-too-large');
    }
  });
});

test("a fault far down a list names its field's line", async () => {
  const xml = `<l>${'<b isbn="1"><title>A</title></b>\n'.repeat(3000)}<b isbn="1">\n<title/></b><b isbn="1" title="A"/></l>`;
  expect((await refusal(read([Book], XML, xml))).errors).toMatchObject([
    { path: '[3000].title', line: 3002 },
  ]);
});

test("a subclass's own read serves streams too, and may replace the text", async () => {
  class Mending extends XmlConverter {
    override async read(input: InputMessage, type: BodyType) {
      const text = (await input.text()).replace('&', '&amp;');
      return super.read({ ...input, text: async () => text }, type);
    }
  }
  const xml = '<l><b isbn="1" title="A & B"/></l>';
  expect(await read(streamOf(Book), XML, xml, { converters: [new Mending()] })).toEqual([
    { isbn: '1', title: 'A & B' },
  ]);
});

import { execFileSync } from 'node:child_process';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createApp, Field, Model } from 'conneg';
import { read, write } from '#test/codec';
import { bookcaseOptions } from '../../examples/bookcase/app';

const XML = 'application/xml';
const PARTY = { namespace: 'urn:example:party', prefix: 'p' };

@Model({ xml: PARTY })
class Party {
  @Field(String, { xml: { attribute: true, ...PARTY } }) role!: string;
  @Field(String) name!: string;
}

class Amount {
  @Field(String, { xml: { attribute: true, name: 'Ccy' } }) currency!: string;
  @Field(Number, { xml: { text: true } }) value!: number;
}

@Model({ xml: { name: 'order', namespace: 'urn:example:order' } })
class Order {
  @Field(Party) buyer!: Party;
  @Field(Date, { nullable: true, format: 'date' }) due!: Date | null;
  @Field([Amount], { xml: { wrapped: false, name: 'line' } }) lines!: Amount[];
  @Field([String], { xml: { itemName: 'tag' } }) tags!: string[];
}

function validate(xml: string): string {
  const schema = join(__dirname, 'schemas/order.xsd');
  return execFileSync('xmllint', ['--nonet', '--schema', schema, '--noblanks', '-'], {
    input: xml,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

test('xmllint finds what we read and write back valid, by a schema with two namespaces', async () => {
  const sent = `<o:order xmlns:o="urn:example:order" xmlns:q="urn:example:party" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
    <o:buyer q:role="shop"><q:name>Tides &amp; Co</q:name></o:buyer><o:due i:nil="true"/>
    <o:line Ccy="JPY">500</o:line><o:line Ccy="BTC">0.00000001</o:line><o:tags><o:tag>paid</o:tag></o:tags></o:order>`;
  const order = await read(Order, XML, validate(sent));
  const written = await write(Order, XML, order);
  expect(await read(Order, XML, validate(written))).toEqual(order);
  expect(order.lines).toHaveLength(2);
  expect(() => validate(written.replace('Ccy', 'currency'))).toThrow(/fails to validate/);
});

test("feedparser reads the bookcase's Atom feed", async () => {
  const app = createApp(bookcaseOptions());
  const url = `http://127.0.0.1:${((await app.listen(0, '127.0.0.1')).address() as AddressInfo).port}`;
  const body = JSON.stringify([{ isbn: '0019', title: 'Tides & <Oaks>' }]);
  await fetch(`${url}/bookcase`, {
    method: 'PUT',
    headers: { 'content-type': 'application/json' },
    body,
  });
  const feed = await (await fetch(`${url}/bookcase/feed`)).text();
  await app.close();
  const script = `import feedparser, json, sys
feed = feedparser.parse(sys.stdin.buffer.read())
print(json.dumps([feed.version, bool(feed.bozo), feed.feed.title, [[e.id, e.title, e.link] for e in feed.entries]]))`;
  expect(
    JSON.parse(execFileSync('/usr/bin/python3', ['-c', script], { input: feed, encoding: 'utf8' })),
  ).toEqual([
    'atom10',
    false,
    'Bookcase',
    [['urn:isbn:0019', 'Tides & <Oaks>', `${url}/bookcase/0019`]],
  ]);
});

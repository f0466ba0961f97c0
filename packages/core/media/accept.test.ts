import { chooseOffer } from './accept';
import { requireMediaType } from './media-type';
import { memoize } from './memoize';

const [JSON_, XML, CSV] = ['application/json', 'application/xml', 'text/csv'];
const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
const choose = (accept: string, offers = [JSON_, XML, CSV], strict = false) =>
  offers[chooseOffer(accept, offers.map(requireMediaType), strict)];

test.each([
  ['', JSON_],
  ['*/*', JSON_],
  ['TEXT/CSV', CSV],
  ['text/*', CSV],
  ['text/csv, application/json', CSV],
  ['*/*, text/csv', CSV],
  ['application/json;q=0.5, text/csv;q=0.9', CSV],
  ['application/json;q=0.1, */*', XML],
  ['*/*, application/*;q=0', CSV],
  ['text/csv;q=0', undefined],
  ['text/csv;Q=0.000, text/*', undefined],
  ['image/png', undefined],
  ['application/json;charset=UTF-8;odata.metadata=minimal', JSON_],
  ['text/csv;note="a,b";q=0.9, application/json;q=0.5', CSV],
  ['application/json;q=.2, text/csv;q=.3', CSV],
  ['text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2', JSON_],
  ['application/xml, text/csv;q=5', XML],
  ['garbage, */csv, text/csv;q=high, application/xml', XML],
  [';;,,/', JSON_],
  [BROWSER, JSON_],
  [`${BROWSER},application/json;q=0`, XML],
])('Accept: %s gets %s', (accept, expected) => {
  expect(choose(accept)).toBe(expected);
});

test('a browser gets HTML where there is some, and XML when taken at its word', () => {
  expect(choose(BROWSER, [JSON_, 'text/html'])).toBe('text/html');
  expect(choose(BROWSER, undefined, true)).toBe(XML);
});

test('a parameter that an offer defines must match', () => {
  const offers = ['application/vnd.a+json; version=1', 'application/vnd.a+json; version=2'];
  expect(choose('application/vnd.a+json;version=2;charset=utf-8', offers)).toBe(offers[1]);
  expect(choose('application/vnd.a+json;version=3', offers)).toBeUndefined();
  expect(choose('application/*+json', offers)).toBe(offers[0]);
});

test('the cache of headers forgets, so that clients cannot grow it', () => {
  const compute = jest.fn((header: string) => header.length);
  const cached = memoize(compute);
  const long = 'x'.repeat(10_000);
  ['first', 'first', long, long].forEach(cached);
  expect(compute).toHaveBeenCalledTimes(3);
  for (let n = 0; n < 1000; n++) cached(String(n));
  compute.mockClear();
  cached('first');
  expect(compute).toHaveBeenCalledTimes(1);
});

test("HTML with q=0 makes no request a browser's", () => {
  expect(
    chooseOffer(
      'text/html;q=0, text/csv, */*;q=0.1',
      ['application/json', 'text/csv'].map(requireMediaType),
    ),
  ).toBe(1);
});

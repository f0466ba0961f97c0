// A client with no code of conneg's. market.d.ts is what openapi-typescript makes of the market's document.
import createClient from 'openapi-fetch';
import type { paths } from './market.js';

const market = createClient<paths>({
  baseUrl: process.argv[2],
  headers: { authorization: `Basic ${btoa('demo:demo')}` },
});

const { data } = await market.POST('/orders', { body: { symbol: 'ACME', quantity: 10 } });
const { error } = await market.PUT('/quotes/{symbol}', {
  params: { path: { symbol: 'ACME' } },
  body: { price: 1 },
});
if (typeof data === 'object')
  console.log(String(data.price * data.quantity), String(error?.status));

export async function mistakes() {
  // @ts-expect-error -- no such path
  await market.GET('/prices');
  // @ts-expect-error -- no such method
  await market.DELETE('/quotes');
  // @ts-expect-error -- a quantity is a number
  await market.POST('/orders', { body: { symbol: 'ACME', quantity: '10' } });
  // @ts-expect-error -- a field is missing
  await market.POST('/orders', { body: { symbol: 'ACME' } });
  // @ts-expect-error -- the parameter is called symbol
  await market.PUT('/quotes/{symbol}', { params: { path: { name: 'ACME' } }, body: { price: 1 } });
}

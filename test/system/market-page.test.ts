import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser } from '#test/browser';
import { startExample, stopAll } from '#test/processes';

jest.setTimeout(120_000);

let browser: Browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close().then(stopAll));

const priceOn = (page: Page, price: string) =>
  page.getByRole('row', { name: 'ACME' }).getByText(price, { exact: true }).waitFor();

async function setPrice(url: string, symbol: string, price: number) {
  const headers = {
    authorization: `Basic ${btoa('admin:admin')}`,
    'content-type': 'application/json',
  };
  await fetch(`${url}/quotes/${symbol}`, {
    method: 'PUT',
    headers,
    body: JSON.stringify({ price }),
  });
}

async function open(url: string, name?: string) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 560 } });
  await page.goto(url);
  await page.getByText('Live, by server-sent events').waitFor();
  if (!name) return page;
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Password').fill(name);
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.getByText('Live, by STOMP').waitFor();
  return page;
}

test('a price moves on every page, and an order gives its own user a fill', async () => {
  const { url } = await startExample('market');
  const [stranger, trader, admin] = [
    await open(url),
    await open(url, 'demo'),
    await open(url, 'admin'),
  ];
  for (const [step, price] of [55.2, 55.9, 54.1, 54.6, 53.3].entries()) {
    await setPrice(url, 'OAKS', price);
    await setPrice(url, 'ACME', 156 - price + step);
  }
  await trader.getByRole('button', { name: 'Buy' }).click();
  await trader.getByText('Bought 10 ACME at 106.70').waitFor();
  await admin.getByLabel('Price', { exact: true }).fill('108.5');
  await admin.getByRole('button', { name: 'Publish' }).click();
  for (const page of [stranger, trader, admin]) await priceOn(page, '108.50');
  // The fill was sent before that price, which has arrived.
  expect(await admin.locator('#fills li').count()).toBe(0);
  if (process.env.SCREENSHOTS)
    await trader.screenshot({
      path: `${process.env.SCREENSHOTS}/market.png`,
      animations: 'disabled',
    });

  await trader.getByLabel('Quantity').fill('0');
  await trader.getByRole('button', { name: 'Buy' }).click();
  await trader.getByRole('alert').getByText('Expected 1 or more').waitFor();
});

test('an EventSource resumes after a break, by Last-Event-ID', async () => {
  const { url } = await startExample('market');
  const wires: Socket[] = [];
  const relay = createServer((socket) => {
    const upstream = connect(Number(new URL(url).port), '127.0.0.1');
    socket.pipe(upstream).pipe(socket);
    wires.push(...[socket, upstream].map((each) => each.on('error', () => {})));
  });
  const cut = () => wires.splice(0).forEach((wire) => wire.destroy());
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${(relay.address() as AddressInfo).port}/quotes`);
  await page.evaluate(`prices = []; source = new EventSource('/quotes/live');
    source.onmessage = ({ data }) => prices.push(JSON.parse(data).price); new Promise((open) => (source.onopen = () => open()))`);
  await setPrice(url, 'ACME', 1);
  await page.waitForFunction('prices.length === 1');
  cut();
  for (const price of [2, 3]) await setPrice(url, 'ACME', price);
  await page.waitForFunction('prices.length >= 3');
  expect(await page.evaluate('prices')).toEqual([1, 2, 3]);
  await page.close();
  relay.close();
  cut();
});

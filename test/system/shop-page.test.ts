import { buffer } from 'node:stream/consumers';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser } from '#test/browser';
import { startExample } from '#test/processes';
import { startPostgres } from '#test/servers';
import { readWorkbook } from '#test/workbooks';

jest.setTimeout(120_000);

const HEADER = 'sku,name,supplier,price,stock';

let browser: Browser;
let page: Page;
let url: string;
/** Script errors, breaches of the content policy, and requests to another origin. */
let mishaps: string[];

beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close());
beforeEach(async () => {
  ({ url } = await startExample('shop', { DATABASE_URL: await startPostgres() }));
  page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
  mishaps = [];
  page.on('pageerror', ({ message }) => mishaps.push(message));
  page.on('console', (entry) => /Security Policy/.test(entry.text()) && mishaps.push(entry.text()));
  page.on('request', (sent) => new URL(sent.url()).origin !== url && mishaps.push(sent.url()));
  await page.goto(url);
  await page.getByText('No products yet').waitFor();
});
afterEach(async () => {
  await page.close();
  expect(mishaps).toEqual([]);
});

const button = (name: string) => page.getByRole('button', { name });
const heading = (name: string) => page.getByRole('heading', { name }).waitFor();
const markedCells = () => page.locator('.faulty .value').allTextContents();
const stored = async (): Promise<any> => (await fetch(`${url}/products`)).json();
const focusedText = () => page.locator(':focus').textContent();

async function drop(name: string, ...lines: string[]) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, lines.join('\r\n')],
  );
  await page.dispatchEvent('#drop-zone', 'drop', { dataTransfer });
}

async function downloadBy(action: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  const bytes = await buffer(await download.createReadStream());
  return { name: download.suggestedFilename(), bytes };
}

/** Presses Tab until the control with this name has the focus. */
async function tabTo(name: string) {
  const focused = page.getByLabel(name).or(button(name)).and(page.locator(':focus'));
  for (let presses = 0; presses < 30; presses++) {
    await page.keyboard.press('Tab');
    if (await focused.count()) return;
  }
  throw new Error(`The keyboard can't reach "${name}".`);
}

test('a file is dropped, matched, checked and imported, and its rejected rows are mended', async () => {
  await drop(
    'lager.csv',
    'Artikel;Name;Supplier;Preis;Stock',
    'A-1;Kanne;ACME;1.204,50;1.000',
    'A-2;Tasse;ACME;gratis;5',
    'A-3;Sieb;NONE;2,00;7',
  );
  await page.getByLabel('SKU', { exact: true }).selectOption('Artikel');
  await page.getByLabel('Price', { exact: true }).selectOption('Artikel');
  expect(await page.locator('select:invalid').getAttribute('name')).toBe('columns.price');
  await page.getByLabel('Price', { exact: true }).selectOption('Preis');
  await button('Check with these columns').click();
  await heading('No row is ready');
  await page.getByLabel('Number format').selectOption('de-DE');
  await heading('1 of 3 rows ready');
  expect(await markedCells()).toEqual(['gratis', 'NONE']);
  expect(await page.getByRole('cell', { name: 'NONE' }).textContent()).toContain('no supplier');

  const workbook = await downloadBy(() => button('Rejected rows as Excel').click());
  expect(workbook.name).toBe('rejected.xlsx');
  expect(await readWorkbook([Object], Promise.resolve(workbook.bytes))).toMatchObject([
    { Artikel: 'A-2', Preis: 'gratis' },
    { Artikel: 'A-3', Supplier: 'NONE' },
  ]);
  expect(await stored()).toEqual([]);

  await button('Import 1 product').click();
  await heading('Imported 1 product');
  await page.getByRole('row', { name: 'A-1 Kanne ACME 1,204.50 1,000' }).waitFor();

  // The imported row's SKU is taken by now, but it must not be among the rejected rows.
  const csv = String((await downloadBy(() => button('Rejected rows as CSV').click())).bytes);
  const later = await downloadBy(() => button('Rejected rows as Excel').click());
  expect(later.bytes).toEqual(workbook.bytes);
  await drop('mended.csv', csv.replace('gratis', '3,50').replace('NONE', 'KELP'));
  await heading('Every row is ready');
  expect(await page.getByLabel('Price', { exact: true }).inputValue()).toBe('Preis');
  expect(await page.getByRole('option', { name: 'Problem' }).count()).toBe(0);
  await button('Import 2 products').click();
  await heading('Imported 2 products');
  expect((await stored()).map(({ price }: any) => price)).toEqual(['1204.50', '3.50', '2.00']);
});

test('the last matching is reused only for the headings that a file has', async () => {
  await drop('a.csv', 'Code,name,supplier,Cost,stock', 'A,Pen,ACME,1,1');
  await page.getByLabel('SKU', { exact: true }).selectOption('Code');
  await page.getByLabel('Price', { exact: true }).selectOption('Cost');

  await drop('b.csv', 'Code,name,supplier,Amount,stock', 'A,Pen,ACME,1,1');
  await heading('Match your columns');
  expect(await page.getByLabel('SKU', { exact: true }).inputValue()).toBe('Code');
  expect(await page.getByLabel('Price', { exact: true }).inputValue()).toBe('');
  expect(await focusedText()).toBe('Match your columns');
});

test('a number format that is kept for the next file is pointed out', async () => {
  const notice = page.getByText('Numbers are read as 1.234,56');
  await drop('a.csv', HEADER, 'A,Pen,ACME,1.250,1');
  await page.getByLabel('Number format').selectOption('de-DE');
  await heading('Every row is ready');
  expect(await page.locator('#kept-format').isVisible()).toBe(false);

  await drop('rejected-by-supplier.csv', HEADER, 'B,Ink,ACME,1.250,1');
  await heading('Every row is ready');
  expect(await notice.isVisible()).toBe(true);

  await page.getByLabel('Number format').selectOption('en-US');
  await heading('Every row is ready');
  expect(await notice.isVisible()).toBe(false);
  await button('Import 1 product').click();
  await heading('Imported 1 product');
  expect(await stored()).toMatchObject([{ sku: 'B', price: '1.25' }]);
});

test('on a phone, only the card of a ragged row has a line with no heading', async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await drop('ragged.csv', HEADER, 'A,Pen,ACME,free,1', 'B,Ink,blue,ACME,1,extra');
  await heading('2 rejected rows');
  const lines = page.locator('[data-heading="No heading"]:visible');
  expect(await lines.allTextContents()).toEqual(['extra']);
});

test('the keyboard alone chooses, matches and imports, and the focus follows each step', async () => {
  const chooser = page.waitForEvent('filechooser');
  await tabTo('Choose a file');
  await page.keyboard.press('Enter');
  const csv = 'sku,name,supplier,Cost,stock\nA,Pen,ACME,1,1\nB,Ink,ACME,free,1\n';
  await (await chooser).setFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
  await heading('Match your columns');
  expect(await focusedText()).toBe('Match your columns');

  await tabTo('Price');
  await page.keyboard.type('Cost');
  await tabTo('Check with these columns');
  await page.keyboard.press('Enter');
  await heading('1 of 2 rows ready');
  expect(await focusedText()).toBe('1 of 2 rows ready');

  await tabTo('Rejected rows as CSV');
  const { bytes } = await downloadBy(() => page.keyboard.press('Enter'));
  expect(String(bytes)).toContain('B,Ink,ACME,free,1,');

  await tabTo('Import 1 product');
  await page.keyboard.press('Space');
  await heading('Imported 1 product');
  expect(await focusedText()).toBe('Imported 1 product');
  expect(await stored()).toMatchObject([{ sku: 'A' }]);
});

test("the sample's mistakes are marked, and all in sight on a phone", async () => {
  await button('Try a sample').click();
  await heading('12 of 16 rows ready');
  expect(await markedCells()).toEqual(['free', 'ACNE', 'CUP-301', '', '-3']);
  expect(await page.getByRole('list', { name: 'Warnings' }).textContent()).toContain('Shelf');
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/shop.png`, fullPage: true });
  }

  await page.setViewportSize({ width: 320, height: 640 });
  const overflows = await page
    .locator('html, #rejected .scroller')
    .evaluateAll((all) => all.map((each) => each.scrollWidth - each.clientWidth));
  expect(overflows).toEqual([0, 0]);
});

test('markup in a name, a heading or a cell stays text, under a content policy', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  await drop(
    `${markup}.csv`,
    `sku,${markup},supplier,price,stock,<b>unread</b>`,
    `A,${markup},ACME,1,1,`,
    `B,Ink,${markup},1,1,`,
  );
  await page.getByLabel('Name', { exact: true }).selectOption(markup);
  await button('Check with these columns').click();
  await button('Import 1 product').click();
  await page.locator('#products').getByText(markup).waitFor();

  expect(await markedCells()).toEqual([markup]);
  expect(await page.locator('main img, main b').count()).toBe(0);
  expect((await fetch(url)).headers.get('content-security-policy')).toContain("default-src 'self'");
});

test('thousands of rejected rows are shown a page at a time, and too many are refused', async () => {
  const badRows = (count: number) => Array.from({ length: count }, (_, n) => `${n},a,ACME,x${n},1`);
  await drop('bad.csv', HEADER, ...badRows(5000));
  await heading('5,000 rejected rows');
  await button('Next').click();
  await page.getByText('26–50 of 5,000').waitFor();
  expect(await markedCells()).toEqual(Array.from({ length: 25 }, (_, n) => `x${n + 25}`));

  await drop('worse.csv', HEADER, ...badRows(11_000));
  await heading('Too many rows have mistakes');
  expect(await page.locator('#problem li').first().textContent()).toMatch(/^Line 2: /);
});

test('a ragged row shows all its cells, and a refused file says why', async () => {
  await drop('ragged.csv', HEADER, 'A,Pen,ACME,1,1', 'B,Ink,blue,ACME,1,extra');
  await heading('1 of 2 rows ready');
  expect(await page.locator('.value').last().textContent()).toBe('extra');
  expect(await page.locator('.row-faults').textContent()).toMatch(/cells/);

  await drop('open.csv', HEADER, 'A,"Pen,ACME,1,1');
  await heading('The file was refused');
  expect(await page.locator('#problem-detail').textContent()).toMatch(/^Line 2: .*quote/i);
  expect(await page.locator('#report').isVisible()).toBe(false);

  await drop('empty.csv', ' ');
  await heading('The file is empty');

  await drop('empty.xlsx');
  await heading('The file is empty');
  expect(await page.locator('#problem-detail').textContent()).toMatch(/^Start from the template/);

  await drop('narrow.csv', 'Article,Cost', 'A,1');
  await heading('The file has too few columns');

  await drop('photo.png', 'not a table');
  await heading('This kind of file can’t be read');
});

test('after a lost connection, the page says what it knows and checks again', async () => {
  await page.context().setOffline(true);
  await drop('a.csv', HEADER, 'A,Pen,ACME,1,1');
  await heading('The connection was lost');
  await page.context().setOffline(false);
  await button('Check the file again').click();
  await heading('Every row is ready');

  // The import reaches the shop, and only its answer is lost.
  await page.route('**/products/import*', async (route) => {
    await route.fetch({
      headers: { 'content-type': 'text/csv' },
      postData: `${HEADER}\nA,Pen,ACME,1,1`,
    });
    await route.abort();
  });
  await button('Import 1 product').click();
  await heading('The import was not confirmed');
  await page.getByRole('row', { name: 'A Pen ACME' }).waitFor();
});

test('an upload shows its progress, and can be cancelled', async () => {
  await page.route('**/products/import*', () => undefined);
  await drop('a.csv', HEADER, 'A,Pen,ACME,1,1');
  await page.getByRole('progressbar', { name: 'Checking the file' }).waitFor();
  await button('Cancel').click();
  await heading('The upload was cancelled');
  expect(await page.getByRole('progressbar').count()).toBe(0);
});

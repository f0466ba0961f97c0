import { buffer, text } from 'node:stream/consumers';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser } from '#test/browser';
import { freePort, startExample, stopAll } from '#test/processes';

let browser: Browser;
let page: Page;
let api: string;
let pagePort: number;

beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close());
beforeEach(async () => {
  pagePort = await freePort();
  api = (await startExample('users', { PAGE_PORT: String(pagePort) })).url;
  page = await browser.newPage();
  await page.goto(`http://localhost:${pagePort}`, { waitUntil: 'networkidle' });
});
afterEach(() => page.close().then(stopAll));

const says = (message: string) =>
  page.getByRole('status').getByText(message).waitFor({ timeout: 10_000 });
const listed = () => page.locator('#users td:nth-child(2)').allTextContents();
const stored = async () => (await fetch(`${api}/users`)).json();

async function add(username: string) {
  await page.getByLabel('Username').fill(username);
  await page.getByRole('button', { name: 'Add' }).click();
}

const upload = (csv: string) =>
  page.getByLabel('Upload CSV').setInputFiles({
    name: 'users.csv',
    mimeType: 'application/octet-stream',
    buffer: Buffer.from(csv, 'utf16le'),
  });

test('the allowed origin adds a user, reads Location and an error, and deletes', async () => {
  await add('<b>reader</b>');
  await says('Added /users/1.');
  expect(await listed()).toEqual(['<b>reader</b>']);
  await add('<b>reader</b>');
  await says('The name "<b>reader</b>" is in use.');
  await page.getByRole('button', { name: 'Delete' }).click();
  await says('Deleted');
  expect(await stored()).toEqual([]);
});

test('a file is uploaded, refused by its line, and downloaded', async () => {
  await upload('\uFEFFUser Name;Note\r\nBücherwurm;a\r\n=1+1;b\r\n');
  await says('Added 2 from the file.');
  await upload('\uFEFFusername,note\r\nfine,a\r\n,b\r\n');
  await says('Line 3:');
  expect(await listed()).toEqual(['Bücherwurm', '=1+1']);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/users.png` });

  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  expect(download.suggestedFilename()).toBe('users.csv');
  expect(await text(await download.createReadStream())).toBe(
    "id,username\r\n1,Bücherwurm\r\n2,'=1+1\r\n",
  );
});

test('a workbook is downloaded, and uploaded again', async () => {
  await add('=reader');
  await says('Added');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.click('#download-workbook'),
  ]);
  expect(download.suggestedFilename()).toBe('users.xlsx');
  const file = {
    name: 'users.xlsx',
    mimeType: '',
    buffer: await buffer(await download.createReadStream()),
  };
  await page.getByRole('button', { name: 'Delete' }).click();
  await says('Deleted');
  await page.getByLabel('Upload CSV').setInputFiles(file);
  await says('Added 1 from the file.');
  expect(await listed()).toEqual(['=reader']);
});

test('another origin can neither read nor write, with a preflight or without', async () => {
  await page.goto(`http://127.0.0.1:${pagePort}`);
  await says("doesn't allow the origin");
  const refused = page.waitForEvent('requestfailed');
  await add('intruder');
  await refused;
  // An upload has no preflight, so it reaches the server, which must refuse it itself.
  const sent = page.waitForEvent('requestfailed', (request) => request.url().endsWith('/import'));
  await upload('\uFEFFusername\r\nintruder\r\n');
  await sent;
  expect(await stored()).toEqual([]);
  const greeting = await page.evaluate(async (url) => (await fetch(`${url}/greeting`)).json(), api);
  expect(greeting.content).toBe('Hello, World!');
});

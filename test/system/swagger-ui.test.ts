import type { Browser } from 'playwright-core';
import { launchBrowser } from '#test/browser';
import { startExample, stopAll } from '#test/processes';

let browser: Browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close().then(stopAll));

test('"Try it out" puts a bookcase as CSV and gets it as XML, from local files alone', async () => {
  const { url } = await startExample('bookcase');
  const page = await browser.newPage();
  const origins = new Set<string>();
  page.on(
    'request',
    (request) => request.url().startsWith('http') && origins.add(new URL(request.url()).origin),
  );
  await page.goto(`${url}/docs`);

  const open = async (handler: string) => {
    const operation = page.locator(`#operations-BookCase-BookCaseController_${handler}`);
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();
    return operation;
  };

  const put = await open('setBookCase');
  await put.getByLabel('Request content type').selectOption('text/csv');
  await put.locator('textarea').filter({ hasText: '"my isbn","my title"' }).waitFor();
  await put.locator('textarea').fill('"123","Spring in Action"\n"456","Clean Code"');
  await put.getByRole('button', { name: 'Execute' }).click();
  expect(
    await put.locator('.live-responses-table .response .response-col_status').innerText(),
  ).toBe('204');

  const get = await open('getBookCase');
  await get.getByLabel('Media Type').first().selectOption('application/xml');
  await get.getByRole('button', { name: 'Execute' }).click();
  const shown = await get.locator('.live-responses-table .highlight-code pre').innerText();
  expect(shown.replace(/>\s+</g, '><')).toContain(
    '<BookCase><Book><isbn>123</isbn><title>Spring in Action</title></Book><Book><isbn>456</isbn>',
  );
  expect([...origins]).toEqual([url]);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/docs.png`, fullPage: true });
});

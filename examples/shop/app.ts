import type { AppOptions } from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import { XlsxConverter } from 'conneg/xlsx';
import type { Database } from '../database';
import { Catalog } from './catalog';
import { PageController } from './page-controller';
import { ProductController } from './product-controller';

/** What a product's constraints mean to whoever filled in the file. */
const MESSAGES = new Map([
  ['required', "This can't be empty."],
  ['min-length', "This can't be empty."],
  ['pattern', "This has a hidden character that the shop can't store."],
]);

export function shopOptions(database: Database): AppOptions {
  const options: AppOptions = {
    controllers: [new ProductController(new Catalog(database)), new PageController()],
    converters: [new XlsxConverter()],
    // A link can't send Accept, so the page's links say `?format=xlsx`.
    negotiation: { formatParameter: 'format' },
    // A browser sends an upload from any site with no preflight. This rule refuses those.
    cors: { '/products/import': { origins: [] } },
    messages: ({ code }) => MESSAGES.get(code),
    // The example listens only on loopback, so a proxy can only connect from there.
    trustProxy: 'loopback',
  };
  return withOpenApi(options, { title: 'Shop', version: '1.0.0' });
}

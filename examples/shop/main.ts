import { createApp } from 'conneg';
import { serve } from '../serve';
import { shopOptions } from './app';
import { openDatabase } from './database';

function suggestionsFor(url: string): string[] {
  return [
    `${url}/ in a browser`,
    `curl '${url}/products/import?dryRun=true' -F file=@examples/shop/page/sample.csv`,
    `curl '${url}/products/import?format=csv' -F file=@examples/shop/page/sample.csv`,
    `curl '${url}/products?columns=price,sku&format=csv'`,
  ];
}

async function main(): Promise<void> {
  const database = await openDatabase(process.env.DATABASE_URL);
  const app = createApp(shopOptions(database));
  await serve(app, suggestionsFor, () => database.close());
}

void main();

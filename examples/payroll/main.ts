import { createApp } from 'conneg';
import { serve } from '../serve';
import { payrollOptions } from './app';
import { openDatabase } from './database';

function suggestionsFor(url: string): string[] {
  return [
    `curl ${url}/`,
    `curl -i '${url}/employees?size=2&sort=role,desc' -H 'Accept: text/csv'`,
    `curl -X DELETE ${url}/orders/1/cancel`,
    `curl ${url}/employees/import -H 'Content-Type: text/csv' ` +
      `--data-binary $'name,role\\nEmployee D,clerk'`,
  ];
}

async function main(): Promise<void> {
  const database = await openDatabase(process.env.DATABASE_URL);
  const app = createApp(payrollOptions(database));
  await serve(app, suggestionsFor, () => database.close());
}

void main();

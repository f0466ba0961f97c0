import { createApp } from 'conneg';
import { serve } from '../serve';
import { payrollOptions } from './app';
import { openDatabase } from './database';

void openDatabase(process.env.DATABASE_URL).then((database) =>
  serve(
    createApp(payrollOptions(database)),
    (url) => [
      `curl ${url}/`,
      `curl -i '${url}/employees?size=2&sort=role,desc' -H 'Accept: text/csv'`,
      `curl -X DELETE ${url}/orders/1/cancel`,
      `curl ${url}/employees/import -H 'Content-Type: text/csv' --data-binary $'name,role\\nEmployee D,clerk'`,
    ],
    () => database.close(),
  ),
);

import { createApp } from 'conneg';
import { serve } from '../serve';
import { bookcaseOptions } from './app';

void serve(createApp(bookcaseOptions()), (url) => [
  `curl -X PUT ${url}/bookcase -H 'Content-Type: text/csv' ` +
    `--data-binary $'"123","Spring in Action"\\n"456","Clean Code"'`,
  `curl ${url}/bookcase -H 'Accept: application/xml'`,
  `curl '${url}/bookcase?format=bibtex'`,
  `curl -s '${url}/catalog/sample?count=100000&format=csv' | ` +
    `curl ${url}/catalog/summary -H 'Content-Type: text/csv' -X POST -T -`,
]);

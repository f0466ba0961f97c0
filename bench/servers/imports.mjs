// The same records by `streamOf` and by `importOf`.
import { Edition } from '../../dist/examples/bookcase/models.js';
import {
  createApp,
  ImportReport,
  importOf,
  PostMapping,
  RequestBody,
  ResponseBody,
  streamOf,
} from '../../dist/packages/conneg/index.js';
import { XlsxConverter } from '../../dist/packages/xlsx/index.js';
import { controllerOf } from './decorate.mjs';

async function count(editions) {
  let accepted = 0;
  for await (const edition of editions) if (edition.isbn) accepted++;
  return { accepted };
}

async function load(rows) {
  for await (const row of rows) if (!row.value.isbn) row.reject({ message: 'It has no ISBN.' });
  return rows.report();
}

function importer(path, options) {
  const body = RequestBody(importOf(Edition, options));
  return controllerOf(load, PostMapping(path), body, ResponseBody(ImportReport));
}

export function listen() {
  const controllers = [
    controllerOf(count, PostMapping('/stream'), RequestBody(streamOf(Edition))),
    importer('/import'),
    importer('/unbounded', { maxRejected: Infinity }),
  ];
  return createApp({ controllers, converters: [new XlsxConverter()] }).listen(0, '127.0.0.1');
}

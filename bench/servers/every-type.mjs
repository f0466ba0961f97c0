// A route for each kind of declared type. The decorators are applied by hand, to need no compiler.
import { z } from 'zod';
import { Book, Edition } from '../../dist/examples/bookcase/models.js';
import {
  createApp,
  decimal,
  Field,
  mapOf,
  objectOf,
  PostMapping,
  RequestBody,
  RequestPart,
} from '../../dist/packages/conneg/index.js';
import { XlsxConverter } from '../../dist/packages/xlsx/index.js';
import { controllerOf } from './decorate.mjs';

const Row = z.object({ isbn: z.string().min(1), title: z.string().min(1), shelf: z.number() });
const Codes = z.array(z.string().refine((code) => code !== 'bad'));
const WIDE = Array.from({ length: 100 }, (_, n) => `f${n}`);

/** As a compiler makes it: each field has its slot from the start. */
function classWith(names, type, options) {
  const Made = new Function(`return class Made { ${names.join(';')} }`)();
  for (const name of names) Field(type, options)(Made.prototype, name);
  return Made;
}

const TYPES = {
  book: Book,
  books: [Book],
  editions: [Edition],
  object: Object,
  objects: [Object],
  numbers: mapOf(Number),
  'big-integers': [BigInt],
  decimals: [decimal({ scale: 18 })],
  'decimal-map': mapOf(decimal({ scale: 2 })),
  amounts: [classWith(['a', 'b', 'c'], decimal({ scale: 2 }))],
  'schema-list': z.array(Row),
  'schema-envelope': z.object({ rows: z.array(Row) }),
  'schema-coercing': z.array(z.coerce.number()),
  'open-codes': z.object({ codes: Codes }),
  'secret-codes': z.object({ codes: Codes.meta({ writeOnly: true }) }),
  wide: [classWith(WIDE, String, { optional: true })],
  days: [classWith(['days'], [Date], { text: { separator: ';' } })],
  tags: [classWith(['tags'], [String], { text: { separator: '|' } })],
  cells: [objectOf({ cell: Object })],
  records: [z.record(z.string(), z.number())],
  maps: [mapOf(mapOf(Object))],
  'schema-record': z.record(z.string(), z.string()),
};

function controller(path, binding, consumes) {
  return controllerOf(() => {}, PostMapping(path, { consumes }), binding);
}

export function listen() {
  const controllers = [
    ...Object.entries(TYPES).map(([path, type]) => controller(path, RequestBody(type))),
    controller(
      'form',
      RequestBody(objectOf({ books: [Book] })),
      'application/x-www-form-urlencoded',
    ),
    controller('upload', RequestPart('file', [Book]), 'multipart/form-data'),
  ];
  return createApp({ controllers, converters: [new XlsxConverter()] }).listen(0, '127.0.0.1');
}

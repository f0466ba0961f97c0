// The bookcase's formats and rules written by hand, on the libraries that conneg uses. The peers share them.
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import XMLBuilder from 'fast-xml-builder';
import { XMLParser } from 'fast-xml-parser';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const parser = new XMLParser({
  parseTagValue: false,
  isArray: (name) => name === 'Book' || name === 'Edition',
});
const builder = new XMLBuilder();

const filled = (value) => typeof value === 'string' && value !== '';
const isBook = (book) => filled(book?.isbn) && filled(book.title);
const day = (date) => date?.toISOString().slice(0, 10);
const plainEdition = ({ isbn, title, price, published, inPrint }) => ({
  isbn,
  title,
  price,
  published: day(published),
  inPrint,
});
const fromText = ({ isbn, title, price, published, inPrint }) => ({
  isbn,
  title,
  price: price ? Number(price) : undefined,
  published: published || undefined,
  inPrint: inPrint ? inPrint.toLowerCase() === 'true' : undefined,
});

const text = { type: 'string', minLength: 1 };
const listOf = (more) => ({
  type: 'array',
  items: {
    type: 'object',
    properties: { isbn: text, title: text, ...more },
    required: ['isbn', 'title'],
  },
});

/** `readers` give JSON's data, which `isValid` or `schema` checks, and `toValue` makes a record of. */
export const resources = {
  '/bookcase': {
    readers: {
      'application/json': JSON.parse,
      'text/csv': (csv) => parse(csv).map(([isbn, title]) => ({ isbn, title })),
      'application/xml': (xml) => parser.parse(xml).BookCase?.Book ?? [],
    },
    writers: {
      'application/json': JSON.stringify,
      'text/csv': (books) =>
        stringify(
          books.map(({ isbn, title }) => [isbn, title]),
          { quoted: true },
        ),
      'application/xml': (books) => DECLARATION + builder.build({ BookCase: { Book: books } }),
    },
    schema: listOf({}),
    isValid: isBook,
    toValue: ({ isbn, title }) => ({ isbn, title }),
  },
  '/catalog': {
    readers: {
      'application/json': JSON.parse,
      'text/csv': (csv) => parse(csv, { columns: true, bom: true }).map(fromText),
      'application/xml': (xml) => (parser.parse(xml).EditionList?.Edition ?? []).map(fromText),
    },
    writers: {
      'application/json': (editions) => JSON.stringify(editions.map(plainEdition)),
      'text/csv': (editions) =>
        stringify(editions.map(plainEdition), {
          header: true,
          record_delimiter: 'windows',
          cast: { boolean: String },
        }),
      'application/xml': (editions) =>
        DECLARATION + builder.build({ EditionList: { Edition: editions.map(plainEdition) } }),
    },
    schema: listOf({
      price: { type: 'number' },
      published: { type: 'string', format: 'date' },
      inPrint: { type: 'boolean' },
    }),
    isValid: (edition) =>
      isBook(edition) &&
      Number.isFinite(edition.price ?? 0) &&
      /^\d{4}-\d\d-\d\d$/.test(edition.published ?? '2000-01-01') &&
      typeof (edition.inPrint ?? true) === 'boolean',
    toValue: ({ isbn, title, price, published, inPrint }) => ({
      isbn,
      title,
      price,
      published: published && new Date(published),
      inPrint,
    }),
  },
};

/** The paths of an app with so many more routes. */
export function extraPaths(count) {
  return Array.from({ length: count }, (_, n) => `/api/shelves${n}/:id`);
}

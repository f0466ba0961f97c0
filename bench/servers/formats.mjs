// The bookcase's formats and rules written by hand, on the libraries that conneg uses. The peers share them.
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import XMLBuilder from 'fast-xml-builder';
import { XMLParser } from 'fast-xml-parser';

const parser = new XMLParser({ parseTagValue: false, isArray: (name) => name === 'Book' });
const builder = new XMLBuilder();

export const readers = {
  'application/json': JSON.parse,
  'text/csv': (text) => parse(text).map(([isbn, title]) => ({ isbn, title })),
  'application/xml': (text) => parser.parse(text).BookCase?.Book ?? [],
};

export const writers = {
  'application/json': JSON.stringify,
  'text/csv': (books) =>
    stringify(
      books.map(({ isbn, title }) => [isbn, title]),
      { quoted: true },
    ),
  'application/xml': (books) => `<?xml version="1.0" encoding="UTF-8"?>${builder.build({ BookCase: { Book: books } })}`,
};

/** The books with their two fields only, or undefined if any is invalid. */
export function validated(books) {
  const filled = (value) => typeof value === 'string' && value !== '';
  if (!Array.isArray(books) || !books.every((book) => filled(book?.isbn) && filled(book.title))) return undefined;
  return books.map(({ isbn, title }) => ({ isbn, title }));
}

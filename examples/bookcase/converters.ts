import { CsvConverter, type BodyType, type MessageConverter } from 'conneg';
import { Book, BookCase } from './models';

/** A built-in converter, with other options, for one type. */
export class BookCaseMessageConverter extends CsvConverter {
  constructor() {
    super({ header: false, quoteAll: true, newline: '\n' });
  }

  override supports(type: BodyType): boolean {
    return type.is(BookCase);
  }
}

/** A format of our own, which is written but not read. */
export class BibtexConverter implements MessageConverter<BookCase | Book> {
  readonly mediaTypes = ['application/x-bibtex'];

  supports(type: BodyType): boolean {
    return type.is(BookCase) || type.is(Book);
  }

  write(value: BookCase | Book): string {
    const entry = ({ isbn, title }: Book): string =>
      `@book{isbn${isbn.replace(/[^\w-]/g, '')},\n  title = {${tex(title)}},\n  isbn = {${tex(isbn)}}\n}\n`;
    return Array.isArray(value) ? value.map(entry).join('\n') : entry(value);
  }
}

const NAMED: Record<string, string> = {
  '\\': 'backslash',
  '{': 'braceleft',
  '}': 'braceright',
  '~': 'asciitilde',
  '^': 'asciicircum',
};

/** Keeps a title text: BibTeX counts even escaped braces, and TeX runs what follows a backslash. */
function tex(text: string): string {
  return text.replace(/[\\{}~^#$%&_]/g, (char) =>
    NAMED[char] ? `\\text${NAMED[char]}{}` : `\\${char}`,
  );
}

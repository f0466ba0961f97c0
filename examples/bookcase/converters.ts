import { CsvConverter, type BodyType, type MessageConverter } from 'conneg';
import { Book, BookCase } from './models';

/** The built-in CSV converter with other options, which applies only to `BookCase`. */
export class BookCaseMessageConverter extends CsvConverter {
  constructor() {
    super({ header: false, quoteAll: true, newline: '\n' });
  }

  override supports(type: BodyType): boolean {
    return type.is(BookCase);
  }
}

/** A custom format, which is written but not read. */
export class BibtexConverter implements MessageConverter<BookCase | Book> {
  readonly mediaTypes = ['application/x-bibtex'];

  supports(type: BodyType): boolean {
    return type.is(BookCase) || type.is(Book);
  }

  write(value: BookCase | Book): string {
    return Array.isArray(value) ? value.map(toBibtexEntry).join('\n') : toBibtexEntry(value);
  }
}

function toBibtexEntry({ isbn, title }: Book): string {
  const citationKey = `isbn${isbn.replace(/[^\w-]/g, '')}`;
  return (
    `@book{${citationKey},\n` +
    `  title = {${escapeTex(title)}},\n` +
    `  isbn = {${escapeTex(isbn)}}\n` +
    '}\n'
  );
}

/** The characters that a backslash alone can't escape. BibTeX counts even escaped braces. */
const TEX_COMMANDS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '{': '\\textbraceleft{}',
  '}': '\\textbraceright{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
};

/** Keeps a client's text from being run as TeX commands, or from ending its field. */
function escapeTex(text: string): string {
  return text.replace(/[\\{}~^#$%&_]/g, (char) => TEX_COMMANDS[char] ?? `\\${char}`);
}

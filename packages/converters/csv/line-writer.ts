import { stringify } from 'csv-stringify/sync';
import { DELIMITERS, inPattern } from './csv-options';

export interface LineFormat {
  readonly delimiter: string;
  readonly newline: string;
  readonly quoteAll: boolean;
  /** Reading will find the separator by these lines, so no other one may stand bare in them. */
  readonly detectable: boolean;
}

/** The cells that would not read back without quotes. */
export function needsQuotes({ delimiter, detectable }: LineFormat): RegExp {
  const separators = (detectable ? [delimiter, ...DELIMITERS] : [delimiter]).map(inPattern);
  return new RegExp(`["\\r\\n${separators.join('')}]|^\\s|\\s$${detectable ? '|^[sS][eE][pP]=' : ''}`);
}

/** Prepares the function that writes one row. Plain cells need at most quotes around them; csv-stringify escapes the rest. */
export function lineWriter(format: LineFormat): (cells: readonly string[]) => string {
  const { delimiter, newline, quoteAll } = format;
  const quoted = needsQuotes(format);
  const escape = (cells: readonly string[]): string =>
    stringify([cells], {
      delimiter,
      record_delimiter: newline,
      quoted: quoteAll,
      quoted_empty: quoteAll || undefined,
      quoted_match: quoted,
    });
  if (quoteAll) {
    const [between, end] = [`"${delimiter}"`, `"${newline}`];
    return (cells) => {
      let line = '';
      for (let index = 0; index < cells.length; index++) {
        const cell = cells[index] as string;
        if (cell.includes('"')) return escape(cells);
        line += (index > 0 ? between : '"') + cell;
      }
      return line === '' ? newline : line + end;
    };
  }
  return (cells) => {
    let line = '';
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index] as string;
      if (index > 0) line += delimiter;
      if (!quoted.test(cell)) line += cell;
      else if (cell.includes('"')) return escape(cells);
      else line += `"${cell}"`;
    }
    // Bare separators would be skipped as a blank row.
    return line.length === cells.length - 1 ? `""${line}${newline}` : line + newline;
  };
}

// What a handler sees of an import.
import type { ImportReport } from './report';

/**
 * The valid rows of a body that is declared with `importOf`. It is read once, as it is iterated.
 * What is wrong with the whole file is thrown in the loop.
 *
 * @see `docs/imports.md`
 */
export interface Import<T> extends AsyncIterable<ImportRow<T>> {
  /** The same rows in arrays of at most `size`, as for one `INSERT` each. */
  batches(size: number): AsyncIterable<ImportRow<T>[]>;
  /** Says how this one file is read. Call it before the loop. A bad setting is a 400. */
  with(settings: ImportSettings): Import<T>;
  /** Throws unless the file has been read to its end. After it, no row can be rejected. */
  report(): ImportReport;
}

/** A row that is a valid `T`. It counts as accepted unless it is rejected. */
export interface ImportRow<T> {
  readonly value: T;
  /** The line that an editor or a spreadsheet shows. */
  readonly line: number;
  /** Puts the row in the report. Call it once for each of the row's faults. */
  readonly reject: (fault: {
    /** The field at fault, such as `sku` or `author.name`. Without it, the row as a whole is. */
    readonly path?: string;
    readonly message: string;
    /** For the app's `messages`, as `params` is. Default `rejected`. */
    readonly code?: string;
    readonly params?: Readonly<Record<string, unknown>>;
  }) => void;
}

/** What `Import.with` takes. Each is in place of the converter's option, where a format has one. */
export interface ImportSettings {
  /** This file's headings by their fields, such as `{ price: 'Preis' }`. */
  readonly columns?: Readonly<Record<string, string | undefined>> | undefined;
  readonly locale?: string | undefined;
  readonly timeZone?: string | undefined;
  /** The sheet of a workbook to read. */
  readonly sheet?: string | undefined;
}

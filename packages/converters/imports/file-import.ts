import { formatPath, onlyOnce, ReadError, type BindingFault, type StreamedBody } from '#core';
import { MAP_ERRORS, type ErrorMapping } from '#internal';
import { recordsOfParsed, recordsOfValues } from './data-records';
import type { Import, ImportRow, ImportSettings } from './import';
import { RejectedRows, type RowFault } from './rejected-rows';
import type { ImportReport } from './report';
import { checkSettings } from './settings';
import { READ_RECORDS, type ImportContext, type RecordBatches } from './source';
import type { RecordReader, SourceRecord } from './source';
import { toReport, type Translate } from './to-report';
import { Warnings } from './warnings';

type Row = ImportRow<unknown>;

/** One body that is declared with `importOf`. It sorts the records into valid and rejected ones. */
export class FileImport implements Import<unknown>, ErrorMapping {
  /** The app's `messages`, for this request's language. */
  translate: Translate = ({ text }) => text;

  readonly #body: StreamedBody;
  readonly #rejected: RejectedRows;
  readonly #warnings = new Warnings();
  readonly #rows = onlyOnce(this.#readRows());
  #settings: ImportSettings = {};
  #mapError = (error: unknown): unknown => error;

  #state: 'unread' | 'reading' | 'read' = 'unread';
  #recordCount = 0;
  /** What ended the reading early. */
  #failure: { error: unknown } | undefined;
  #report: ImportReport | undefined;

  constructor(body: StreamedBody, maxRejected: number) {
    this.#body = body;
    this.#rejected = new RejectedRows(body.itemType, maxRejected, body.limits);
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return this.#rows[Symbol.asyncIterator]();
  }

  batches(size: number): AsyncIterable<Row[]> {
    if (!Number.isInteger(size) || size < 1) {
      throw new RangeError(`A batch's size is a whole number from 1, not ${size}.`);
    }
    return onlyOnce(this.#readBatches(size));
  }

  with(settings: ImportSettings): this {
    if (this.#state !== 'unread') throw new TypeError('with() must come before the loop.');

    this.#settings = { ...this.#settings, ...checkSettings(settings, this.#body.itemType) };
    return this;
  }

  report(): ImportReport {
    if (this.#failure) throw this.#failure.error;
    if (this.#rejected.overflow) throw this.#fail(this.#rejected.overflow);
    if (this.#state !== 'read') {
      throw new TypeError(
        'There is no report before the file has been read to its end. Loop over all its rows.',
      );
    }

    this.#report ??= toReport({
      recordCount: this.#recordCount,
      rejected: this.#rejected,
      warnings: this.#warnings.toList(),
      settings: this.#settings,
      translate: this.translate,
    });
    return this.#report;
  }

  [MAP_ERRORS](mapError: (error: unknown) => unknown): void {
    this.#mapError = mapError;
  }

  async *#readRows(): AsyncGenerator<Row> {
    const rejected = this.#rejected;
    this.#state = 'reading';

    try {
      for await (const records of this.#readRecords()) {
        for (const record of records) {
          const index = this.#recordCount++;
          const { faults } = record.bound;
          if (faults) rejected.add(index, record, faults.map(toRowFault));
          else yield this.#toRow(index, record);

          // `reject` doesn't throw this, since a handler may call it within a `try` of its own.
          if (rejected.overflow) throw rejected.overflow;
        }
      }
    } catch (error) {
      throw this.#fail(error);
    }
    this.#state = 'read';
  }

  async *#readBatches(size: number): AsyncGenerator<Row[]> {
    let batch: Row[] = [];
    for await (const row of this) {
      batch.push(row);
      if (batch.length < size) continue;
      yield batch;
      batch = [];
    }

    if (batch.length > 0) yield batch;
    if (this.#rejected.overflow) throw this.#fail(this.#rejected.overflow);
  }

  /** An app's own converter gives only values, so its first fault ends the import. */
  #readRecords(): RecordBatches {
    const { type, itemType, limits, origin } = this.#body;
    const context: ImportContext = {
      itemType,
      limits,
      settings: this.#settings,
      warnings: this.#warnings,
      addTable: (table) => this.#rejected.addTable(table),
    };

    if (origin.kind === 'parsed') return recordsOfParsed(origin.items, context);
    if (origin.kind === 'built-in' && isRecordReader(origin.converter)) {
      return origin.converter[READ_RECORDS](origin.input, type, context);
    }
    return recordsOfValues(origin.items, context);
  }

  #toRow(index: number, record: SourceRecord): Row {
    const reject: Row['reject'] = ({ path = '', message, code = 'rejected', params }) => {
      if (this.#report) throw new TypeError("A row can't be rejected after report().");
      if (typeof message !== 'string') throw new TypeError('reject takes { path, message }.');

      this.#rejected.add(index, record, [{ path, message, code, params }]);
    };
    return { value: record.bound.value, line: record.line, reject };
  }

  /** Gives the error as the handler is to get it, and remembers it for `report`. */
  #fail(error: unknown): unknown {
    const redacted = this.#body.itemType.redactor?.redactError(error) ?? error;
    this.#failure = { error: this.#mapError(withHintApart(redacted)) };
    return this.#failure.error;
  }
}

/** A person reads an import's problems, so advice for the developer gets a member of its own. */
function withHintApart(error: unknown): unknown {
  if (!(error instanceof ReadError) || !error.messageParts?.hint) return error;

  const { code, errors, extensions } = error;
  const { message, hint } = error.messageParts;
  return new ReadError(message, {
    code,
    line: errors[0]?.line,
    extensions: { ...extensions, hint },
  });
}

function isRecordReader(converter: object): converter is RecordReader {
  return READ_RECORDS in converter;
}

function toRowFault({ path, code, message, hint, params }: BindingFault): RowFault {
  return { path: formatPath(path), code, message, hint, params };
}

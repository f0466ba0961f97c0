// Writes an import's rejected rows as CSV that reads as the original would have.
import { withSettings } from '../imports/settings';
import {
  problemOf,
  UNWRITABLE_TEXT,
  type FileRow,
  type RejectedFile,
} from '../imports/rejected-file';
import type { SourceCell } from '../imports/source';
import { holdsNumber } from '../shared/is-compound';
import type { CellFormat } from '../table/row';
import { createCsvCellFormat } from './csv-cells';
import { COMMON_DELIMITERS, delimiterFor, type CsvOptions } from './csv-options';
import { BYTE_ORDER_MARK, CsvWriter } from './csv-writer';
import { needsQuotesToReadBack } from './line-writer';

/** A number that starts with a sign, but is no formula. */
const SIGNED_NUMBER = /^[+-]\d[\d.,]*$/;
/** The start of a number such as `1,250`, whose mark may be a decimal one or group thousands. */
const MAY_BE_GROUPED = /(?<![\d.,])(?=[1-9]\d{0,2}([.,])\d{3}(?![\d.,]))/;

export function writeRejectedCsv(
  file: RejectedFile,
  mediaType: string,
  converterOptions: CsvOptions,
): string {
  const options = withSettings(converterOptions, file.settings);
  const delimiter = delimiterFor(mediaType, {
    delimiter: file.table?.delimiter ?? options.delimiter,
  });
  return new RejectedCsv(file, delimiter ?? ',', options).toString();
}

class RejectedCsv {
  private readonly writer: CsvWriter;
  private readonly cellFormat: CellFormat;

  constructor(
    private readonly file: RejectedFile,
    private readonly delimiter: string,
    private readonly options: CsvOptions,
  ) {
    this.writer = new CsvWriter(delimiter, { ...options, header: true });
    this.cellFormat = createCsvCellFormat(delimiter, options);
  }

  toString(): string {
    const { file, writer } = this;
    // A person will open the file, and without the mark Excel would garble it.
    const bom = this.options.bom === false ? '' : BYTE_ORDER_MARK;
    const headings = [...file.headings, file.problemHeading].map((text) =>
      writer.formatValue(text),
    );
    const lines = file.rows.map((row) => writer.writeRecordLine(this.cellsOf(row)));
    return bom + this.linesAboveHeader() + writer.writeHeaderLine(headings) + lines.join('');
  }

  private linesAboveHeader(): string {
    const { delimiter, options } = this;
    const { newline = '\r\n' } = options;

    const isDetected = COMMON_DELIMITERS.includes(delimiter) || delimiter === options.delimiter;
    const sepLines = isDetected ? [] : [`sep=${delimiter}`];
    const count = Math.max((this.file.table?.firstLine ?? 1) - 1, sepLines.length);
    return (sepLines[0] ?? '') + newline.repeat(count);
  }

  /** A row with too many cells keeps them all, so that it is refused again unless it is mended. */
  private cellsOf(row: FileRow): string[] {
    const texts = [...row.cells, ...row.extraCells].map((cell) => this.formatCell(cell));
    const writable = texts.map((text) => (this.isWritable(text) ? text : UNWRITABLE_TEXT));
    const lacksCells = !texts.every((text) => this.isWritable(text));

    const asRead = (): string[] => writable.map((text) => this.cellFormat.textOf(text));
    const checked: FileRow = lacksCells ? { ...row, checksum: 'cells' } : row;
    const problem = problemOf(checked, this.toWritable(row.problem), asRead, this.options.locale);
    return [...writable, this.writer.formatValue(problem)];
  }

  private isWritable(text: string): boolean {
    const { quote, trim = true, nulls } = this.options;
    return quote !== false || !needsQuotesToReadBack(text, this.delimiter, trim, nulls);
  }

  private formatCell({ text, isNull, typed }: SourceCell): string {
    const { writer } = this;
    if (isNull) return '';

    const isFromCsv = this.file.table?.delimiter !== undefined;
    if (typed && !isFromCsv) return writer.formatValue(writer.toPlain(typed.value, typed.type));
    if (!typed || !holdsNumber(typed.type)) return writer.formatValue(text);

    const spelled = this.withoutAmbiguity(text);
    return SIGNED_NUMBER.test(spelled) ? spelled : writer.formatValue(spelled);
  }

  /**
   * With no locale, `1,250` was valid only because an earlier number had shown the decimal mark.
   * That number may not be in this file, but `01,250` needs none.
   */
  private withoutAmbiguity(text: string): string {
    const mark = MAY_BE_GROUPED.exec(text)?.[1];
    const isAmbiguous = mark === ',' || (mark === '.' && this.delimiter === ';');
    if (!isAmbiguous || this.options.locale !== undefined) return text;
    return text.replace(MAY_BE_GROUPED, '0');
  }

  /** With `quote: false`, no cell can hold the delimiter or a line break. */
  private toWritable(problem: string): string {
    if (this.options.quote !== false) return problem;
    return problem.replaceAll(this.delimiter, ' ').replace(/\s+/g, ' ').trim();
  }
}

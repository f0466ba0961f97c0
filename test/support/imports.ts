import {
  createCodec,
  ImportReport,
  importOf,
  type CodecOptions,
  type Content,
  type ImportRow,
  type TypeRef,
} from 'conneg';
import { XlsxConverter } from 'conneg/xlsx';
import { writeBytes } from './codec';

export interface LoadOptions extends CodecOptions {
  settings?: object;
  maxRejected?: number;
  /** The handler's work on each valid row. */
  each?: (row: ImportRow<any>) => unknown;
}

const withWorkbooks = ({ converters = [], limits }: LoadOptions) => ({
  converters: [...converters, new XlsxConverter()],
  limits,
});

export async function openImport(
  type: TypeRef,
  mediaType: string,
  content: Content | Promise<Content>,
  options: LoadOptions = {},
) {
  const codec = createCodec(
    importOf(type, { maxRejected: options.maxRejected }),
    withWorkbooks(options),
  );
  const rows = await codec.read(await content, mediaType);
  return rows.with(options.settings ?? {});
}

/** Imports a whole file. `fileAs` writes the report with the same converters. */
export async function load(...args: Parameters<typeof openImport>) {
  const options = args[3] ?? {};
  const rows = await openImport(...args);
  const values: any[] = [];
  const lines: number[] = [];
  for await (const row of rows) {
    values.push(row.value);
    lines.push(row.line);
    options.each?.(row);
  }

  const report = rows.report();
  const fileAs = (mediaType: string) =>
    writeBytes(ImportReport, mediaType, report, {
      ...withWorkbooks(options),
      direction: 'response',
    });
  const csv = async () => (await fileAs('text/csv')).toString();
  return { values, lines, report, fileAs, csv };
}

/** A handler that rejects every row, so that each comes back. */
export const rejectAll = (row: ImportRow<unknown>) => row.reject({ message: 'No.' });

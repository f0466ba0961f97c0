import type { BodyType } from '#core/public';
import { possibleOrdersOf, type ColumnOrder } from './column-order';
import { tableSchemaOf, type TableSchema } from './columns';
import type { TableReadingOptions } from './table-options';

/** What the type, the Content-Type and the options say about a table, before any row is read. */
export interface TableSpec {
  readonly rowType: BodyType;
  /** Undefined for a type that declares no columns, such as `Object` or a map. */
  readonly schema: TableSchema | undefined;
  /** The orders that the columns may have if the file has no header. */
  readonly possibleOrders: readonly ColumnOrder[];
  /** The Content-Type's `header` parameter (RFC 4180, section 3). */
  readonly headerParameter: 'present' | 'absent' | undefined;
  /** The converter has `header: false`. A map is exempt, since the header holds its keys. */
  readonly prefersNoHeader: boolean;
  readonly nulls: ReadonlySet<string>;
  readonly locale: string | undefined;
  readonly totals: NonNullable<TableReadingOptions['totals']>;
  /** An import expects bad cells, and passes over a column of problems. */
  readonly isImport?: boolean;
}

export function createTableSpec(
  rowType: BodyType,
  headerParameter: string | undefined,
  options: TableReadingOptions,
): TableSpec {
  const hasColumns = rowType.kind !== 'any';
  const parameter = headerParameter?.toLowerCase();
  const totals = options.totals ?? 'refuse';
  // An `Object` doesn't say what a record looks like, so no row is refused as a total.
  const keepsTotals = !hasColumns && totals !== 'skip';

  return {
    rowType,
    schema: hasColumns ? tableSchemaOf(rowType) : undefined,
    possibleOrders: hasColumns ? possibleOrdersOf(rowType) : [],
    headerParameter: parameter === 'present' || parameter === 'absent' ? parameter : undefined,
    prefersNoHeader: options.header === false && !rowType.values,
    nulls: new Set(options.nulls),
    locale: options.locale,
    totals: keepsTotals ? 'keep' : totals,
  };
}

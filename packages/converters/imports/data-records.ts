// The records of a format that has no table, such as JSON. The report shows them in the columns that
// their type would have in CSV.
import { ReadError, type BindOptions, type BodyType, TextDialect } from '#core';
import { getOwn, isDictionary, isObject, quote, type Dictionary } from '#internal';
import { arrangeColumns } from '../table/column-order';
import { tableSchemaOf, VALUE_COLUMN, type Column } from '../table/columns';
import { typeAt } from '../table/grid';
import { withHeadings } from '../table/map-headings';
import { EMPTY_CELL, type ImportContext, type RecordBatches } from './source';
import type { SourceCell, SourceRecord, SourceRow, SourceTable } from './source';
import { anyNumberWith, tryToPlain, typedValueOf } from './typed-value';

type Path = readonly (string | number)[];

/** Stands for a number whose digits are lost. Unlike what is left of them, it passes for no value. */
const LOST_NUMBER: SourceCell = { text: '#NUM!' };

/** One item, as a converter has parsed it. */
export interface ItemData {
  readonly line: number;
  /** A `ReadError` if the item can't be parsed. */
  readonly data: unknown;
  /** The item's text, which is shown if it can't be parsed. */
  readonly text?: string;
  readonly jsonText?: BindOptions['jsonText'];
}

export class DataRecords {
  /** Undefined for a type that declares no columns, whose items each have their own. */
  private readonly table: SourceTable | undefined;
  private readonly reportDialect: TextDialect;
  /** The keys of an item that are a field's, or have been warned of. */
  private readonly knownKeys: Set<string>;

  /** @param dialect Set for a format whose values are text, such as XML. */
  constructor(
    private readonly context: ImportContext,
    private readonly dialect?: TextDialect,
  ) {
    const { itemType, settings } = context;
    this.reportDialect = new TextDialect({ locale: settings.locale });
    this.knownKeys = new Set(itemType.fields.flatMap(({ name, aliases }) => [name, ...aliases]));
    if (itemType.kind === 'any') return;

    const { columns } = withHeadings(tableSchemaOf(itemType), settings.columns);
    const columnOrder = arrangeColumns(columns);
    this.table = { columnOrder, headings: columnOrder.map((column) => column?.heading ?? '') };
    context.addTable(this.table);
  }

  /** Parses and binds each item of some batches, when it is asked for. */
  async *bindAll<T>(
    batches: AsyncIterable<Iterable<T>> | Iterable<Iterable<T>>,
    parse: (item: T) => ItemData,
  ): RecordBatches {
    for await (const batch of batches) yield this.bindBatch(batch, parse);
  }

  describe(item: ItemData): SourceRow {
    const { data, text } = item;
    const table = this.table ?? untypedTableOf(data);

    const isSingleValue = table.columnOrder[0]?.path.length === 0 && !(data instanceof ReadError);
    if (!hasKeys(data) && !isSingleValue) {
      const whole = data instanceof ReadError ? (text ?? '') : textOf(data, [], item);
      return { table, cells: [{ text: whole }], maxSlip: Infinity };
    }

    const cells = this.table
      ? table.columnOrder.map((column) => (column ? this.columnCellOf(item, column) : EMPTY_CELL))
      : table.headings.map((key) => this.keyCellOf(item, key));
    return { table, cells };
  }

  private *bindBatch<T>(batch: Iterable<T>, parse: (item: T) => ItemData): Generator<SourceRecord> {
    const { itemType, limits } = this.context;
    for (const unparsed of batch) {
      const item = parse(unparsed);
      const bound = itemType.tryBind(item.data, { limits, jsonText: item.jsonText }, this.dialect);
      if (!bound.faults && itemType.fields.length > 0) this.checkKeys(item, bound.value);
      yield { line: item.line, bound, describe: () => this.describe(item) };
    }
  }

  /** Warns once of each key that is dropped. A loose schema keeps those that it doesn't know. */
  private checkKeys({ data, line }: ItemData, value: unknown): void {
    const { knownKeys, context } = this;
    if (!isDictionary(data)) return;

    for (const key in data) {
      if (knownKeys.has(key)) continue;
      if (knownKeys.size > context.limits.fields) return;
      knownKeys.add(key);
      if (getOwn(value, key) !== undefined) continue;

      const message = `The key ${quote(key)} was not read.`;
      context.warnings.add({ code: 'unread-column', message, line, params: { column: key } });
    }
  }

  private columnCellOf(item: ItemData, column: Column): SourceCell {
    const { itemType } = this.context;
    const memberType = column.memberTypes && typeAt(column.path, itemType, item.data);
    const { data, path } = findValue(item.data, itemType, column.path);
    return this.cellOf(item, data, path, memberType ?? column.type);
  }

  /** For a type that declares no columns. A number of an `Object` has a value too. */
  private keyCellOf(item: ItemData, key: string): SourceCell {
    const data = getOwn(item.data, key);
    const type =
      this.context.itemType.values ?? (typeof data === 'number' ? anyNumberWith() : undefined);
    return type ? this.cellOf(item, data, [key], type) : { text: textOf(data, [key], item) };
  }

  private cellOf(item: ItemData, data: unknown, path: Path, type: BodyType): SourceCell {
    if (data === undefined || data === null || data === '') return EMPTY_CELL;

    const jsonText = (inner: Path): string | undefined => item.jsonText?.([...path, ...inner]);
    const typed = typedValueOf(data, type, { limits: this.context.limits, jsonText }, this.dialect);
    const text = textOf(data, path, item);
    if (typeof data !== 'number') return { text, typed };

    if (typed) return { text: this.reportDialect.formatNumeral(text), typed };
    // With no source text, a number that a decimal refuses has been rounded by the host's parser.
    return type.decimal && !item.jsonText ? LOST_NUMBER : { text };
  }
}

/** The records of JSON that a host has parsed. Its lines are lost, so an item's line is its number. */
export function recordsOfParsed(items: readonly unknown[], context: ImportContext): RecordBatches {
  const toItem = ([index, data]: [number, unknown]): ItemData => ({ line: index + 1, data });
  return new DataRecords(context).bindAll([items.entries()], toItem);
}

/** The records of a converter that gives only valid values. A value's line is its number. */
export async function* recordsOfValues(
  values: AsyncIterable<unknown>,
  context: ImportContext,
): RecordBatches {
  const records = new DataRecords(context);
  let count = 0;

  for await (const value of values) {
    const line = ++count;
    // A schema that transforms its input gives a value that may not be writable as that input.
    const describe = (): SourceRow =>
      records.describe({ line, data: tryToPlain({ type: context.itemType, value }) });
    yield [{ line, bound: { value, faults: undefined }, describe }];
  }
}

function hasKeys(data: unknown): data is Dictionary {
  return isDictionary(data) && !(data instanceof ReadError);
}

function untypedTableOf(data: unknown): SourceTable {
  return { headings: hasKeys(data) ? Object.keys(data) : [VALUE_COLUMN], columnOrder: [] };
}

/**
 * A column's data, and the keys under which it was sent, which may be aliases. Where something else
 * stands in place of the object that holds it, that is given instead.
 */
function findValue(
  item: unknown,
  itemType: BodyType,
  names: readonly string[],
): { data: unknown; path: Path } {
  const path: string[] = [];
  let data = item;
  let type: BodyType | undefined = itemType;

  for (const name of names) {
    if (!hasKeys(data)) break;

    const field: BodyType['fields'][number] | undefined = type?.fields.find(
      (each) => each.name === name,
    );
    const key = [name, ...(field?.aliases ?? [])].find((each) => getOwn(data, each) !== undefined);
    path.push(key ?? name);
    data = getOwn(data, key ?? name);
    type = field?.type;
  }
  return { data, path };
}

function textOf(data: unknown, path: Path, item: ItemData): string {
  if (data === undefined || data === null || data instanceof ReadError) return '';
  return typeof data === 'string' ? data : toJson(data, path, item);
}

/** As `JSON.stringify`, but each number keeps the digits that it was sent with. */
function toJson(data: unknown, path: Path, item: ItemData): string {
  if (typeof data === 'number') return item.jsonText?.(path) ?? String(data);
  if (data === undefined || data instanceof ReadError) return 'null';
  if (!isObject(data)) return JSON.stringify(data);

  if (Array.isArray(data)) {
    return `[${data.map((child, index) => toJson(child, [...path, index], item)).join(',')}]`;
  }
  const members = Object.entries(data).map(
    ([key, child]) => `${JSON.stringify(key)}:${toJson(child, [...path, key], item)}`,
  );
  return `{${members.join(',')}}`;
}

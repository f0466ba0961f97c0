import { BYTES_PER_ITEM } from '#internal';
import type { Binder, Binding } from '../binding/binding';
import { Unwritable, Writing } from '../binding/writing';
import type { Description, FormattedDescription } from '../descriptions/description';
import { unwrap, wireKindOf } from '../descriptions/wire-kind';
import { DatePattern } from '../text/date-pattern';
import { formatDay } from '../text/dates';
import type { TextDialect } from '../text/text-dialect';
import { ParseFailure } from '../text/parse-failure';
import type { Kind } from './kind';

export const formatted: Kind<FormattedDescription> = {
  binder: (type, compiler) => reading(type, compiler.binder(type.type)),

  coercer: (type, compiler) => reading(type, compiler.coercer(type.type)),

  collector: (type, binding, compiler) =>
    asItems(type, binding) === type ? undefined : compiler.collector(type.type, binding),

  writer(type, compiler) {
    const { text } = type;
    const write = compiler.writer(type.type);
    const spellOne = valueWriter(type);
    const { separator } = text;
    const isPlain = separator === undefined && !('format' in text);
    return (value, writing) => {
      const { dialect } = writing;
      if (!dialect || (isPlain && (text.date === undefined || writing.keepDates)))
        return write(value, writing);
      const plain = write(value, new Writing());
      if (!Array.isArray(plain) || !isByItem(type)) return spellOne(value, plain, dialect);
      const items = plain.map((each, index) =>
        spellOne((value as unknown[])[index], each, dialect),
      );
      return separator === undefined ? items : join(items, separator);
    };
  },

  // Text is tried only when it is read, since a user's `parse` may not be asked twice.
  fits: ({ type }, data, trial) =>
    (typeof data === 'string' && trial.binding?.dialect !== undefined) || trial.fits(type, data),
};

/** The type of a list that comes item by item. Its `text` option counts only if that is about the items' text. */
export function asItems(type: Description, { dialect }: Binding): Description {
  return type.kind === 'formatted' && !(dialect && isByItem(type)) ? type.type : type;
}

/** Whether the options are for a list's items, and not for the value as a whole. */
function isByItem({ type, text }: FormattedDescription): boolean {
  return wireKindOf(type) === 'list' && (text.separator !== undefined || !('parse' in text));
}

function singleOf({ type }: FormattedDescription): Description {
  const bare = unwrap(type);
  return bare.kind === 'list' ? unwrap(bare.item) : bare;
}

function isDay(type: FormattedDescription): boolean {
  const single = singleOf(type);
  return single.kind === 'scalar' && single.constraints.format === 'date';
}

/** Turns text into the data that the type itself reads, and binds that. */
function reading(type: FormattedDescription, bind: Binder): Binder {
  const { separator } = type.text;
  const readText = valueReader(type);
  const readOne: Binder = (data, binding) =>
    typeof data === 'string' && binding.dialect ? readText(data, binding.dialect, binding) : data;
  return (data, binding) => {
    if (!binding.dialect) return bind(data, binding);
    const count = binding.faults.length;
    const pieces =
      separator !== undefined && typeof data === 'string'
        ? splitCounted(data, separator, binding)
        : data;
    const isList = isByItem(type) && Array.isArray(pieces);
    const read = isList
      ? pieces.map((each, index) => binding.under(index, readOne, each))
      : isByItem(type)
        ? pieces
        : readOne(pieces, binding);
    if (binding.faults.length > count) return undefined;
    const outer = binding.withinInstance;
    binding.withinInstance = 'parse' in type.text && typeof data === 'string';
    const value = bind(read, binding);
    binding.withinInstance = outer;
    return value;
  };
}

function valueReader(
  type: FormattedDescription,
): (text: string, dialect: TextDialect, binding: Binding) => unknown {
  const { text: options } = type;
  const { date, unit } = options;
  if (date !== undefined) {
    const [pattern, day] = [DatePattern.of(date), isDay(type)];
    return (text, dialect, binding) => {
      const read = binding.accept(dialect.parseDateBy(pattern, text, day), text);
      return read && (day ? formatDay(read) : read.toISOString());
    };
  }
  if (unit !== undefined) {
    const otherUnit = new ParseFailure(`a number, with ${unit} or with no unit`);
    const isString = wireKindOf(singleOf(type)) === 'string';
    return (text, dialect, binding) => {
      const bare = withoutUnit(text, unit);
      const plain = dialect.plainNumber(bare);
      const isOther = plain instanceof ParseFailure && /[^\d\s.,'’+−-]/.test(bare);
      return binding.accept(
        isOther ? otherUnit : isString || plain instanceof ParseFailure ? plain : bare,
        text,
      );
    };
  }
  return (text, _, binding) =>
    'parse' in options
      ? binding.attempt('text.parse', (each) => options.parse?.(each), text)
      : text;
}

function valueWriter(
  type: FormattedDescription,
): (value: unknown, plain: unknown, dialect: TextDialect) => string {
  const { text: options } = type;
  const pattern = options.date === undefined ? undefined : DatePattern.of(options.date);
  return (value, plain, dialect) => {
    if ('format' in options) {
      const text: unknown = options.format?.(value as never);
      return typeof text === 'string'
        ? text
        : Unwritable.because('its text.format gives no string.');
    }
    if (!pattern) return typeof plain === 'number' ? dialect.formatNumber(plain) : String(plain);
    const date = new Date(plain as string);
    if (Number.isNaN(date.getTime()))
      return Unwritable.because('it has text.date, but holds no date.');
    return (
      dialect.formatDateBy(pattern, date, isDay(type)) ??
      Unwritable.because('its year would be read as another, since text.date has only yy.')
    );
  };
}

/** The space in a separator such as `, ` is written, but not asked for. */
function markOf(separator: string): string {
  return separator.trim() || separator;
}

function split(text: string, separator: string): string[] {
  return text
    .split(markOf(separator))
    .map((item) => item.trim())
    .filter(Boolean);
}

/** Each piece is an item. Short ones count less, so that no text within the body limit reaches the default. */
function splitCounted(text: string, separator: string, { budget }: Binding): string[] {
  const pieces = split(text, separator);
  budget.addItems(Math.min(pieces.length, text.length / BYTES_PER_ITEM));
  return pieces;
}

function join(items: readonly string[], separator: string): string {
  const text = items.join(separator);
  const again = split(text, separator);
  if (again.length === items.length && again.every((item, index) => item === items[index]))
    return text;
  return Unwritable.because(
    `an item holds the separator ${JSON.stringify(separator)}, is empty, or has space around it, so it would not read back.`,
  );
}

/** A number's text without its unit, which may stand on either side of its sign. In accounts, brackets are a minus. */
function withoutUnit(text: string, unit: string): string {
  const at = text.indexOf(unit);
  const [before, after] = at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + unit.length)];
  // Between two digits, it is no unit.
  if (/\d/.test(before) && /\d/.test(after)) return text;
  const bare = `${before.trim()}${after.trim()}`;
  const isBracketed = bare.startsWith('(') && bare.endsWith(')');
  return isBracketed ? `-${bare.slice(1, -1).trim()}` : bare;
}

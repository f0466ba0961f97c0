/** How a locale writes numbers and dates, as far as reading them needs. */
export interface LocaleRules {
  readonly tag: string;
  readonly decimal: '.' | ',';
  /** A number with or without grouping. Its groups: sign, whole part, fraction, exponent. */
  readonly number: RegExp;
  readonly monthFirst: boolean;
  /** From a month's name or its short form, in lower case with no dot, to 1–12. */
  readonly months: ReadonlyMap<string, number>;
}

const known = new Map<string, LocaleRules>();

/** Throws for a locale that `Intl` doesn't know, which it would silently replace with the machine's. */
export function localeRules(tag: string): LocaleRules {
  let rules = known.get(tag);
  if (!rules) known.set(tag, (rules = deriveRules(tag)));
  return rules;
}

function deriveRules(tag: string): LocaleRules {
  if (Intl.NumberFormat.supportedLocalesOf(tag).length === 0)
    throw new RangeError(`"${tag}" is no known locale.`);
  const parts = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(1234567.5);
  const decimal = parts.find((part) => part.type === 'decimal')?.value === ',' ? ',' : '.';
  const mark = parts.find((part) => part.type === 'group')?.value ?? ',';
  // People type a plain space or apostrophe where the locale has a typographic one.
  const group = /\s/.test(mark) ? '[ \\u00a0\\u202f]' : /['’]/.test(mark) ? "['’]" : `[${mark}]`;
  const lakhs = parts.some(
    (part, index) => part.type === 'integer' && index > 0 && part.value.length === 2,
  );
  const grouped = `[1-9]\\d{0,2}(?:${group}\\d{${lakhs ? '2,3' : '3'}})*${group}\\d{3}`;
  const order = dateFormat(tag, { month: 'numeric', day: 'numeric' }).formatToParts(0);
  return {
    tag,
    decimal,
    number: new RegExp(`^([+-]?)(${grouped}|\\d*)(?:[${decimal}](\\d*))?([eE][+-]?\\d+)?$`),
    monthFirst:
      order.find((part) => part.type === 'month' || part.type === 'day')?.type === 'month',
    months: monthNames(tag),
  };
}

function dateFormat(tag: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(tag, { ...options, timeZone: 'UTC', calendar: 'gregory' });
}

function monthNames(tag: string): Map<string, number> {
  const months = new Map<string, number>([['sept', 9]]);
  for (const language of ['en', tag]) {
    for (const month of ['long', 'short'] as const) {
      // Some languages inflect the month when a day stands beside it.
      for (const format of [
        dateFormat(language, { month }),
        dateFormat(language, { month, day: 'numeric' }),
      ]) {
        for (let index = 0; index < 12; index++) {
          const name = format
            .formatToParts(Date.UTC(2024, index, 15))
            .find((part) => part.type === 'month')?.value;
          if (name) months.set(name.toLowerCase().replace(/\.$/, ''), index + 1);
        }
      }
    }
  }
  return months;
}

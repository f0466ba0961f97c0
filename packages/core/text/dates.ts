import { localeRules, type LocaleRules } from './locale';
import type { TimeZone } from './time-zone';
import { ParseFailure } from './parse-failure';

/** In milliseconds. */
export const DAY = 86_400_000;

const ISO_DAY = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?!\d)/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)\.?[ -](\p{L}+)\.?,?[ -](\d{4})(?!\d)/u;
const NAME_THEN_DAY = /^(\p{L}+)\.? (\d\d?),? (\d{4})(?!\d)/u;
const TIME =
  /^(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s?([AP])M)? ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d))?)?$/i;
const COMPACT_TIME = /^T(\d\d)(?:(\d\d)(\d\d)?(?![\d:])|(?=Z?$))/;
/** XML Schema lets a day have a zone, and Java writes one. */
const ZONE_ONLY = /^(?=Z$|[+-]\d\d:\d\d$)/;

const PATTERN_HINT = "The field's option text.date reads any other spelling.";
const NO_DATE = new ParseFailure(
  'a date with a four-digit year, such as 2024-01-31',
  'wrong-type',
  PATTERN_HINT,
);
const NO_ISO_DATE = new ParseFailure(
  'an ISO 8601 date, such as "2024-01-31" or "2024-01-31T09:30:00Z"',
);
const NO_SUCH_DAY = new ParseFailure('a day that exists in the calendar');
const NO_SUCH_TIME = new ParseFailure(
  'a time of day such as 09:30:00 after the date',
  'wrong-type',
  PATTERN_HINT,
);
export const NO_TIME = new ParseFailure('a day with no time, such as 2024-01-31');
const NEEDS_LOCALE = new ParseFailure(
  'a date such as 2024-01-31 (with the year last, the order of day and month needs a locale)',
  'ambiguous',
  PATTERN_HINT,
);

const TWO_DIGITS = Array.from({ length: 32 }, (_, number) => String(number).padStart(2, '0'));
const PLAIN_DAY = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/;
const PLAIN_MOMENT =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/;

/** `toISOString` takes several times as long. */
export function formatDay(date: Date): string {
  const year = date.getUTCFullYear();
  if (!(year >= 1000 && year <= 9999)) return date.toISOString().slice(0, -'T00:00:00.000Z'.length);
  return `${year}-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
}

/** The commonest spellings, which need no closer look. Every month has 28 days. */
function parsePlain(text: string, dayOnly: boolean): Date | undefined {
  if (text.length !== 'yyyy-mm-dd'.length)
    return !dayOnly && PLAIN_MOMENT.test(text) ? new Date(text) : undefined;
  if (!PLAIN_DAY.test(text)) return undefined;
  const day = twoDigitsAt(text, 8);
  const date = new Date(
    Date.UTC(twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2), twoDigitsAt(text, 5) - 1, day),
  );
  return day <= 28 || date.getUTCDate() === day ? date : undefined;
}

function twoDigitsAt(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

export function startsAsIso(text: string): boolean {
  return ISO_DAY.test(text);
}

/** With `dayOnly`, a time other than midnight is refused. A time with no zone is UTC. */
export function parseIsoDate(text: string, dayOnly: boolean): Date | ParseFailure {
  const plain = parsePlain(text, dayOnly);
  if (plain) return plain;
  const iso = ISO_DAY.exec(text);
  return iso ? build(iso, iso[1], iso[2], iso[3], dayOnly) : NO_ISO_DATE;
}

/** As `parseIsoDate`, and the other spellings that have only one meaning. */
export function parseDate(
  text: string,
  dayOnly: boolean,
  locale: LocaleRules | undefined,
  zone?: TimeZone,
): Date | ParseFailure {
  const plain = zone && !dayOnly ? undefined : parsePlain(text, dayOnly);
  if (plain) return plain;
  let match = ISO_DAY.exec(text) ?? COMPACT.exec(text);
  if (match) return build(match, match[1], match[2], match[3], dayOnly, zone);
  if ((match = YEAR_FIRST.exec(text)))
    return build(match, match[1], match[3], match[4], dayOnly, zone);
  if ((match = YEAR_LAST.exec(text))) {
    const [, first, mark, second, year] = match;
    if (mark !== '.' && !locale) return NEEDS_LOCALE;
    const monthFirst = mark !== '.' && locale?.monthFirst;
    return build(
      match,
      year,
      monthFirst ? first : second,
      monthFirst ? second : first,
      dayOnly,
      zone,
    );
  }
  const dayFirst = DAY_THEN_NAME.exec(text);
  if (!(match = dayFirst ?? NAME_THEN_DAY.exec(text))) return NO_DATE;
  const month = (locale ?? localeRules('en')).months.get(
    match[dayFirst ? 2 : 1]?.toLowerCase() ?? '',
  );
  return month ? build(match, match[3], month, match[dayFirst ? 1 : 2], dayOnly, zone) : NO_DATE;
}

type Digits = string | number | undefined;

function build(
  match: RegExpExecArray,
  year: Digits,
  month: Digits,
  day: Digits,
  dayOnly: boolean,
  zone?: TimeZone,
): Date | ParseFailure {
  const date = new Date(0);
  // Unlike Date.UTC, this doesn't move the years 0 to 99 into the 1900s.
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1 || date.getUTCDate() !== Number(day))
    return NO_SUCH_DAY;
  const rest = match.input.slice(match[0].length);
  if (rest === '') return dayOnly || !zone ? date : onClock(date.getTime(), zone);
  const time = parseTime(ISO_DAY.test(match[0]) ? rest.replace(ZONE_ONLY, 'T00:00') : rest);
  if (!time) return NO_SUCH_TIME;
  if (dayOnly) return time.sinceMidnight === 0 ? date : NO_TIME;
  return onClock(
    date.getTime() + time.sinceMidnight - (time.offset ?? 0),
    time.offset === undefined ? zone : undefined,
  );
}

/** The moment at which a zone's clocks show a time. With no zone, they are UTC's. */
export function onClock(clock: number, zone: TimeZone | undefined): Date | ParseFailure {
  const instant = zone ? zone.fromClock(clock) : clock;
  if (instant instanceof ParseFailure) return instant;
  const moment = new Date(instant);
  return Number.isNaN(moment.getTime()) ? NO_SUCH_DAY : moment;
}

/** Both results are in milliseconds. There is no offset where no zone is named. */
function parseTime(
  text: string,
): { sinceMidnight: number; offset: number | undefined } | undefined {
  const extended = text.replace(COMPACT_TIME, (_, hour: string, minute?: string, second?: string) =>
    [`T${hour}`, minute ?? '00', ...(second ? [second] : [])].join(':'),
  );
  const match = TIME.exec(extended);
  if (!match) return undefined;
  const [hour = 0, minute = 0, second = 0, zoneHour = 0, zoneMinute = 0] = [1, 2, 3, 7, 8].map(
    (group) => Number(match[group] ?? 0),
  );
  const half = match[5]?.toUpperCase();
  if (hour > (half ? 12 : 23) || minute > 59 || second > 59 || zoneHour > 23 || zoneMinute > 59)
    return undefined;
  const hours = half ? (hour % 12) + (half === 'P' ? 12 : 0) : hour;
  const milliseconds = Number((match[4] ?? '').padEnd(3, '0').slice(0, 3));
  return {
    sinceMidnight: ((hours * 60 + minute) * 60 + second) * 1000 + milliseconds,
    offset:
      match[6] || /[ZCT]$/i.test(extended)
        ? (match[6] === '-' ? -1 : 1) * (zoneHour * 60 + zoneMinute) * 60_000
        : undefined,
  };
}

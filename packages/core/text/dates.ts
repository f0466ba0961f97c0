import { localeRules, type LocaleRules } from './locale';
import { findYearFailure } from './other-calendars';
import { ParseFailure } from './parse-failure';
import { parseTimeOfDay } from './time-of-day';
import type { TimeZone } from './time-zone';
import { withZoneAsOffset } from './zone-names';

/** `2024-01-31`, or with an expanded year, `+012024-01-31`. */
const ISO_DAY = /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?!\d)/;
/** `20240131` */
const COMPACT_DAY = /^(\d{4})(\d\d)(\d\d)(?!\d)/;
/** `2024/1/31` */
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
/** `31.01.2024` or `1/31/2024` */
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?!\d)/;
/** `31 Jan 2024` */
const DAY_THEN_MONTH_NAME = /^(\d\d?)\.?[ -](\p{L}+)\.?,?[ -](\d{4})(?!\d)/u;
/** `January 31, 2024` */
const MONTH_NAME_THEN_DAY = /^(\p{L}+)\.? (\d\d?),? (\d{4})(?!\d)/u;
/** The weekday that may start a date of RFC 822, as in `Thu, 04 Mar 2021`. */
const WEEKDAY = /^(sun|mon|tue|wed|thu|fri|sat), ?/i;
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
/** A zone with no time, as in `2024-01-31+01:00`. XML Schema allows it, and Java writes it. */
const ZONE_ONLY = /^(?:Z|[+-]\d\d:\d\d)$/;

/** `2024-01-31`, for the fast path. */
const SIMPLE_DAY = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/;
/** `2024-01-28T09:30:00Z`, for the fast path. It stops at the 28th, which every month has. */
const SIMPLE_TIMESTAMP =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/;

const PATTERN_HINT = "The field's option text.date reads another spelling, and text.parse any.";
const NOT_A_DATE = new ParseFailure(
  'a date with a four-digit year, such as 2024-01-31',
  'wrong-type',
  PATTERN_HINT,
);
const UNKNOWN_MONTH = new ParseFailure(
  NOT_A_DATE.expected,
  'wrong-type',
  `The option locale reads the months of another language. ${PATTERN_HINT}`,
);
const NOT_AN_ISO_DATE = new ParseFailure(
  'an ISO 8601 date, such as "2024-01-31" or "2024-01-31T09:30:00Z"',
);
const NO_SUCH_DAY = new ParseFailure('a day that exists in the calendar');
const SWAPPED_DAY = new ParseFailure(
  NO_SUCH_DAY.expected,
  'wrong-type',
  `The option locale sets the order of day and month. ${PATTERN_HINT}`,
);
const WRONG_WEEKDAY = new ParseFailure('a date that falls on the weekday that it names');
const UNKNOWN_ZONE = new ParseFailure(
  'a time of day with an offset such as +01:00, or with a zone of RFC 822 such as GMT or EST',
  'wrong-type',
  "The option timeZone is for times that name no zone. The field's option text.parse reads any.",
);
const NO_SUCH_TIME = new ParseFailure(
  'a time of day such as 09:30:00 after the date',
  'wrong-type',
  PATTERN_HINT,
);
/** The failure for a time other than midnight, where only a day is declared. */
export const UNEXPECTED_TIME = new ParseFailure('a day with no time, such as 2024-01-31');
const NEEDS_LOCALE = new ParseFailure(
  'a date such as 2024-01-31 (with the year last, the order of day and month is unclear)',
  'ambiguous',
  `The option locale, such as en-GB or en-US, settles it. ${PATTERN_HINT}`,
);

/** `00` to `31`. */
const TWO_DIGITS = Array.from({ length: 32 }, (_, number) => String(number).padStart(2, '0'));
const DIGIT_ZERO = 48;

/** A date's day in UTC, as `2024-01-31`. `toISOString` takes several times as long. */
export function formatDay(date: Date): string {
  const year = date.getUTCFullYear();
  const hasFourDigits = year >= 1000 && year <= 9999;
  if (!hasFourDigits) return date.toISOString().slice(0, -'T00:00:00.000Z'.length);

  return `${year}-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
}

export function startsAsIso(text: string): boolean {
  return ISO_DAY.test(text);
}

/** With `dayOnly`, a time other than midnight is refused. A time with no zone is UTC. */
export function parseIsoDate(text: string, dayOnly: boolean): Date | ParseFailure {
  const simple = parseSimpleDate(text, dayOnly);
  if (simple) return simple;

  const match = ISO_DAY.exec(text);
  if (!match) return NOT_AN_ISO_DATE;

  const [, year, month, day] = match;
  return toDate(dayOf(match, year, month, day), dayOnly);
}

/**
 * As `parseIsoDate`, and also reads the other notations where they have only one meaning. A time
 * that names no zone is in `zone`.
 */
export function parseDate(
  text: string,
  dayOnly: boolean,
  locale: LocaleRules | undefined,
  zone?: TimeZone,
): Date | ParseFailure {
  const isUtc = !zone || dayOnly;
  const simple = isUtc ? parseSimpleDate(text, dayOnly) : undefined;
  if (simple) return simple;

  const iso = ISO_DAY.exec(text);
  const found = iso ? dayOf(iso, iso[1], iso[2], iso[3]) : findDay(text, locale);
  if (found instanceof ParseFailure) return found;

  // A year in ISO 8601 is Gregorian in every locale.
  const yearFailure = locale && !iso && findYearFailure(found.year, locale.otherCalendars);
  if (yearFailure) return yearFailure;

  const date = toDate(found, dayOnly, zone);
  if (date === NO_SUCH_DAY) return !iso && found.month > 12 ? SWAPPED_DAY : date;
  return date === NO_SUCH_TIME ? toDateInNamedZone(found, dayOnly) : date;
}

/** The day that a text starts with, which may not exist, and the text that follows it. */
interface FoundDay {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly dayText: string;
  readonly timeText: string;
}

type Digits = string | number | undefined;

function dayOf(match: RegExpExecArray, year: Digits, month: Digits, day: Digits): FoundDay {
  const [dayText] = match;
  const timeText = match.input.slice(dayText.length);
  return { year: Number(year), month: Number(month), day: Number(day), dayText, timeText };
}

function findDay(text: string, locale: LocaleRules | undefined): FoundDay | ParseFailure {
  const compact = COMPACT_DAY.exec(text);
  if (compact) return dayOf(compact, compact[1], compact[2], compact[3]);

  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return dayOf(yearFirst, yearFirst[1], yearFirst[3], yearFirst[4]);

  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) return findYearLast(yearLast, locale);

  const weekday = WEEKDAY.exec(text);
  return weekday ? findAfterWeekday(weekday) : findWithMonthName(text, locale);
}

/** With dots, the day always comes first. With slashes or hyphens, the locale decides. */
function findYearLast(
  match: RegExpExecArray,
  locale: LocaleRules | undefined,
): FoundDay | ParseFailure {
  const [, first, separator, second, year] = match;
  const dependsOnLocale = separator !== '.';
  if (dependsOnLocale && !locale) return NEEDS_LOCALE;

  const isMonthFirst = dependsOnLocale && locale?.monthFirst;
  const month = isMonthFirst ? first : second;
  const day = isMonthFirst ? second : first;
  return dayOf(match, year, month, day);
}

/** RFC 822 has English names, and a weekday that must be the date's (section 5.2). */
function findAfterWeekday(match: RegExpExecArray): FoundDay | ParseFailure {
  const [prefix, name = ''] = match;
  const found = findWithMonthName(match.input.slice(prefix.length), undefined);
  if (found instanceof ParseFailure) return NOT_A_DATE;

  const weekday = new Date(Date.UTC(found.year, found.month - 1, found.day)).getUTCDay();
  return WEEKDAYS[weekday] === name.toLowerCase() ? found : WRONG_WEEKDAY;
}

function findWithMonthName(text: string, locale: LocaleRules | undefined): FoundDay | ParseFailure {
  const dayFirst = DAY_THEN_MONTH_NAME.exec(text);
  const match = dayFirst ?? MONTH_NAME_THEN_DAY.exec(text);
  if (!match) return NOT_A_DATE;

  const [, first = '', second = '', year] = match;
  const day = dayFirst ? first : second;
  const monthName = dayFirst ? second : first;

  const { months } = locale ?? localeRules('en');
  const month = months.get(monthName.toLowerCase());
  return month ? dayOf(match, year, month, day) : UNKNOWN_MONTH;
}

/** The fast path for the two commonest notations. Undefined means that the full parser decides. */
function parseSimpleDate(text: string, dayOnly: boolean): Date | undefined {
  if (text.length !== 'yyyy-mm-dd'.length) {
    return !dayOnly && SIMPLE_TIMESTAMP.test(text) ? new Date(text) : undefined;
  }
  if (!SIMPLE_DAY.test(text)) return undefined;

  const year = twoDigitsAt(text, 0) * 100 + twoDigitsAt(text, 2);
  const month = twoDigitsAt(text, 5);
  const day = twoDigitsAt(text, 8);
  const date = new Date(Date.UTC(year, month - 1, day));

  // Date.UTC rolls a day that the month lacks over into the next month.
  const dayExists = day <= 28 || date.getUTCDate() === day;
  return dayExists ? date : undefined;
}

function twoDigitsAt(text: string, index: number): number {
  const tens = text.charCodeAt(index) - DIGIT_ZERO;
  const ones = text.charCodeAt(index + 1) - DIGIT_ZERO;
  return tens * 10 + ones;
}

/** For a time that ends in a zone's name, such as `10:00 EST`. */
function toDateInNamedZone(found: FoundDay, dayOnly: boolean): Date | ParseFailure {
  const date = toDate({ ...found, timeText: withZoneAsOffset(found.timeText) }, dayOnly);
  if (date !== NO_SUCH_TIME) return date;

  const hasOtherZone = parseTimeOfDay(found.timeText.replace(/ [A-Z]{1,5}$/, '')) !== undefined;
  return hasOtherZone ? UNKNOWN_ZONE : date;
}

/** Checks the day, and adds the time that follows it in the text. */
function toDate(
  { year, month, day, dayText, timeText }: FoundDay,
  dayOnly: boolean,
  zone?: TimeZone,
): Date | ParseFailure {
  const midnight = new Date(0);
  // Unlike Date.UTC, this doesn't move the years 0 to 99 into the 1900s.
  midnight.setUTCFullYear(year, month - 1, day);
  const dayExists = midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day;
  if (!dayExists) return NO_SUCH_DAY;

  if (timeText === '') {
    return dayOnly || !zone ? midnight : fromWallClock(midnight.getTime(), zone);
  }

  const isZoneOnly = ZONE_ONLY.test(timeText) && ISO_DAY.test(dayText);
  const time = parseTimeOfDay(isZoneOnly ? `T00:00${timeText}` : timeText);
  if (!time) return NO_SUCH_TIME;
  if (dayOnly) return time.sinceMidnight === 0 ? midnight : UNEXPECTED_TIME;

  const wallClock = midnight.getTime() + time.sinceMidnight;
  if (time.offset === undefined) return fromWallClock(wallClock, zone);
  return fromWallClock(wallClock - time.offset, undefined);
}

/** The moment at which a zone's clocks show the time `wallClock`. Without a zone, it is UTC. */
export function fromWallClock(wallClock: number, zone: TimeZone | undefined): Date | ParseFailure {
  const instant = zone ? zone.toInstant(wallClock) : wallClock;
  if (instant instanceof ParseFailure) return instant;

  const date = new Date(instant);
  return Number.isNaN(date.getTime()) ? NO_SUCH_DAY : date;
}

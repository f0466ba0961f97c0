// All times and durations here are in milliseconds.

export const MINUTE = 60_000;
export const DAY = 86_400_000;

export interface TimeOfDay {
  readonly sinceMidnight: number;
  /** The offset from UTC. Undefined where the text names no zone. */
  readonly offset: number | undefined;
}

/**
 * What follows a day, such as `T09:30:00.5+01:00` or `, 9:30 PM`. The groups are the hour, minute,
 * second, fraction, A or P, and the offset's sign, hours and minutes.
 */
const TIME =
  /^(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s?([AP])M)? ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d))?)?$/i;
/** ISO 8601's basic format, which has no colons: `T093000`, `T0930` or `T09`. */
const COMPACT_TIME = /^T(\d\d)(?:(\d\d)(\d\d)?(?![\d:])|(?=Z?$))/;
const ENDS_IN_UTC = /(?:Z|UTC|GMT)$/i;

/** Parses the text after a day, from the `T` or the space on. Undefined if it is no valid time. */
export function parseTimeOfDay(text: string): TimeOfDay | undefined {
  const withColons = text.replace(COMPACT_TIME, insertColons);
  const match = TIME.exec(withColons);
  if (!match) return undefined;

  const [, hours, minutes, seconds = '0', fraction = '', amOrPm] = match;
  const hour = toHourOfDay(Number(hours), amOrPm);
  const minute = Number(minutes);
  const second = Number(seconds);
  if (hour === undefined || minute > 59 || second > 59) return undefined;

  const millisecond = Number(fraction.padEnd(3, '0').slice(0, 3));
  const sinceMidnight = (hour * 60 + minute) * MINUTE + second * 1000 + millisecond;

  const sign = match[6];
  if (sign === undefined) {
    return { sinceMidnight, offset: ENDS_IN_UTC.test(withColons) ? 0 : undefined };
  }

  const offsetHours = Number(match[7]);
  const offsetMinutes = Number(match[8] ?? 0);
  if (offsetHours > 23 || offsetMinutes > 59) return undefined;

  const offset = (offsetHours * 60 + offsetMinutes) * MINUTE;
  return { sinceMidnight, offset: sign === '-' ? -offset : offset };
}

function insertColons(_match: string, hour: string, minute = '00', second?: string): string {
  return second ? `T${hour}:${minute}:${second}` : `T${hour}:${minute}`;
}

/** The hour from 0 to 23, or undefined if it is out of range. `amOrPm` is the letter before M. */
function toHourOfDay(hour: number, amOrPm: string | undefined): number | undefined {
  if (amOrPm === undefined) return hour > 23 ? undefined : hour;
  if (hour > 12) return undefined;

  const isPm = amOrPm.toUpperCase() === 'P';
  return (hour % 12) + (isPm ? 12 : 0);
}

// A workbook holds a date as the days since its epoch, on a clock with no zone.

const DAY = 86_400_000;
const EPOCH_1904 = Date.UTC(1904, 0, 1);
/** The 1900 epoch as it works from March 1900 on. Before that it is a day later, since Excel counts a 29 February. */
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const [MISSING_DAY, END] = [60, Date.UTC(10_000, 0, 1)];

/** Undefined for a day that never was. Only LibreOffice writes negative days, and counts them from `EPOCH_1900`. */
export function fromSerial(serial: number, date1904: boolean): Date | undefined {
  const day = Math.floor(serial);
  if (!date1904 && (day === 0 || day === MISSING_DAY)) return undefined;
  const epoch = date1904
    ? EPOCH_1904
    : day > 0 && day < MISSING_DAY
      ? EPOCH_1900 + DAY
      : EPOCH_1900;
  const date = new Date(epoch + Math.round(serial * DAY));
  return date.getUTCFullYear() >= 0 && date.getTime() < END ? date : undefined;
}

/** Undefined for a date on which spreadsheets disagree, or that they can't show. */
export function toSerial(date: Date): number | undefined {
  const serial = (date.getTime() - EPOCH_1900) / DAY;
  return serial >= MISSING_DAY + 1 && date.getTime() < END ? serial : undefined;
}

/** A time of day or a duration, as in `09:30:00`. */
export function clockText(serial: number): string {
  const milliseconds = Math.round(Math.abs(serial) * DAY);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  const rest = new Date(milliseconds % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
  return `${serial < 0 ? '-' : ''}${hours}${rest}`;
}

/** A date on the clock in ISO 8601, with no time where it has none. */
export function isoText(date: Date): string {
  return date.toISOString().replace(/(?:(?:T00:00:00)?\.000)?Z$/, '');
}

import type * as Luxon from 'luxon';

let luxon: typeof Luxon | undefined;

/** Loads luxon on first use, so that only an app with a date pattern or a time zone pays for it. */
export function loadLuxon(): typeof Luxon {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  luxon ??= require('luxon') as typeof Luxon;
  return luxon;
}

import type * as Luxon from 'luxon';

let luxon: typeof Luxon | undefined;

/** Only an app that names a date pattern or a time zone pays for loading it. */
export function loadLuxon(): typeof Luxon {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (luxon ??= require('luxon') as typeof Luxon);
}

import { TextDialect } from '#core/public';
import { checkOptions } from '#internal';

/** The options of a converter that reads text. */
export interface CharsetOptions {
  /** The encoding of a body that names none and is not valid UTF-8, such as `windows-1252`. */
  readonly fallbackCharset?: string;
}

/** The options of a format in which numbers and dates are text. */
export interface LocaleOptions extends CharsetOptions {
  /**
   * A BCP 47 tag, such as `de-DE`. It settles the decimal mark, grouping, and the order of day and
   * month.
   */
  readonly locale?: string;
  /** The zone of a time that names none, such as `Europe/Berlin`. Default UTC. */
  readonly timeZone?: string;
}

/**
 * Throws at start-up for an unknown option, and for an unknown locale, time zone or charset, which
 * would otherwise fail a request.
 */
export function checkReadingOptions<T extends LocaleOptions>(
  owner: string,
  options: T,
  known: readonly (keyof T & string)[],
): void {
  checkOptions(owner, options, known);

  // These two are constructed only because they throw for a name that they don't know.
  const { locale, timeZone, fallbackCharset } = options;
  new TextDialect({ locale, timeZone });
  new TextDecoder(fallbackCharset);
}

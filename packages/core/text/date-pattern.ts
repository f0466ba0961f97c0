import type { DateTimeMaybeValid, TokenParser } from 'luxon';
import { loadLuxon } from './load-luxon';

/** The fields of a Unicode date pattern (UTS #35), each with the token that luxon has for it. */
const TOKENS: readonly (readonly [field: RegExp, token: string])[] = [
  [/^(?:yy|M{1,4}|L{1,4}|dd?|EEEE|HH?|hh?|mm?|ss?|SSS|a)$/, '$&'],
  [/^(?:y|yyyy|u|uuuu)$/, 'yyyy'],
  [/^E{1,3}$/, 'EEE'],
  [/^S$/, 'uuu'],
  [/^SS$/, 'uu'],
  [/^S{4,9}$/, 'u'],
  [/^(?:Z{1,3}|XX|xx|z{1,3})$/, 'ZZZ'],
  [/^(?:XXX|xxx|Z{5})$/, 'ZZ'],
  [/^[Xx]$/, 'Z'],
  [/^VV$/, 'z'],
];
const PIECE = /'(?:[^']|'')*'|([A-Za-z])\1*|[^A-Za-z']+|'/g;
const NAMES_UTC = /(?<![A-Za-z])(?:GMT|UTC?|Z)$/;

const known = new Map<string, DatePattern>();

/** Reads and writes dates by a Unicode pattern. A time is in milliseconds. */
export class DatePattern {
  /** Whether the text has an offset or a zone's name. */
  readonly hasZone: boolean;
  /** Whether it ends in a fixed word for UTC, such as `'Z'` or `'GMT'`. */
  readonly isUtc: boolean;
  private readonly hasShortYear: boolean;
  private readonly tokens: string;
  /** With one digit allowed where a mark ends the number, as in `1.2.24`. */
  private readonly lenientTokens: string;
  private readonly parsers = new Map<string, TokenParser>();

  /** Throws for a pattern that can't work. */
  static of(pattern: string): DatePattern {
    const made = known.get(pattern) ?? new DatePattern(pattern);
    known.set(pattern, made);
    return made;
  }

  private constructor(readonly pattern: string) {
    const pieces = Array.from(pattern.match(PIECE) ?? [], (piece) =>
      /^[A-Za-z]|^'$/.test(piece) ? tokenFor(piece, pattern) : piece,
    );
    const has = (token: RegExp): boolean => pieces.some((piece) => token.test(piece));
    // luxon would take what is missing from today's date.
    if (!has(/^y/)) throw new Error(`the date pattern "${pattern}" has no year`);
    if (has(/^h/) && !has(/^a$/))
      throw new Error(
        `the date pattern "${pattern}" has h, which needs a for AM and PM; the hour of the day is HH`,
      );
    if (has(/^m/) && !has(/^[Hh]/))
      throw new Error(`the date pattern "${pattern}" has minutes but no hour; the month is MM`);
    const isMark = (piece: string | undefined): boolean => !/^[A-Za-z]/.test(piece ?? '');
    this.hasShortYear = !has(/^yyyy$/);
    this.hasZone = has(/^[Zz]/);
    this.isUtc = /'\s*(?:Z|GMT|UTC?)'$/.test(pattern);
    this.tokens = pieces.join('');
    this.lenientTokens = pieces
      .map((piece, at) =>
        /^(?:dd|MM|HH|hh)$/.test(piece) && isMark(pieces[at - 1]) && isMark(pieces[at + 1])
          ? piece[0]
          : piece,
      )
      .join('');
    loadLuxon();
  }

  /** The instant or, without `hasZone`, the time on the clock. English names of months and days are always read. */
  parse(given: string, locale = 'en-US'): number | undefined {
    // Java and browsers put a narrow space before PM.
    const spaced = this.pattern.includes('\u202F') ? given : given.replaceAll('\u202F', ' ');
    const text = this.hasZone ? spaced.replace(NAMES_UTC, '+00:00') : spaced;
    const parsed = this.parseIn(text, locale) ?? this.parseIn(text, 'en-US');
    return parsed?.toMillis();
  }

  /** Undefined for a year whose two digits would be read as another. */
  format(instant: number, locale = 'en-US', zone = 'utc'): string | undefined {
    const options = {
      zone: this.isUtc ? 'utc' : zone,
      locale,
      numberingSystem: 'latn',
      outputCalendar: 'gregory',
    } as const;
    const { DateTime, Settings } = loadLuxon();
    const moment = DateTime.fromMillis(instant, options);
    const latest = 2000 + Settings.twoDigitCutoffYear;
    const isLost = this.hasShortYear && (moment.year > latest || moment.year <= latest - 100);
    return isLost ? undefined : moment.toFormat(this.tokens);
  }

  private parseIn(text: string, locale: string): DateTimeMaybeValid | undefined {
    const { DateTime } = loadLuxon();
    const options = { locale, numberingSystem: 'latn' } as const;
    const parser =
      this.parsers.get(locale) ?? DateTime.buildFormatParser(this.lenientTokens, options);
    this.parsers.set(locale, parser);
    // An offset is read with its colon or without, though each token insists on one of the two.
    for (const spelling of new Set([
      text,
      text.replace(/([+-]\d\d):(\d\d)$/, '$1$2'),
      text.replace(/([+-]\d\d)(\d\d)$/, '$1:$2'),
    ])) {
      try {
        const parsed = DateTime.fromFormatParser(spelling, parser, { ...options, zone: 'utc' });
        if (parsed.isValid) return parsed;
      } catch {
        // An app may have set luxon to throw for what is invalid.
      }
      if (!this.hasZone) break;
    }
    return undefined;
  }
}

function tokenFor(field: string, pattern: string): string {
  const match = TOKENS.find(([spelling]) => spelling.test(field));
  if (match) return field.replace(match[0], match[1]);
  const hint = /^[YD]/.test(field)
    ? `write ${field.toLowerCase()}`
    : "put other letters in quotes, as in 'T'";
  throw new Error(`the date pattern "${pattern}" has "${field}", which can't be read; ${hint}`);
}

// An import's settings for one file. They come from users, so a bad one is a 400.
import { describeValue, HttpError, type BodyType } from '#core';
import { checkOptions, isDictionary, withoutUndefined } from '#internal';
import { normalizeName } from '../table/column-names';
import { tableSchemaOf } from '../table/columns';
import type { ImportSettings } from './import';

/** No locale, zone or sheet has a longer name. */
const MAX_NAME_LENGTH = 100;

/** Gives the settings that are set, in a copy that the caller can no longer change. */
export function checkSettings(settings: ImportSettings, itemType: BodyType): ImportSettings {
  checkOptions('with', settings, ['columns', 'locale', 'timeZone', 'sheet']);
  const { columns, locale, timeZone, sheet } = settings;

  return withoutUndefined({
    columns: checkColumns(columns, itemType),
    locale: checkName('locale', locale, 'a language tag, such as de-DE', toKnownLocale),
    timeZone: checkName('timeZone', timeZone, 'a time zone, such as Europe/Berlin', toKnownZone),
    sheet: checkName('sheet', sheet, "a sheet's name", (name) => name),
  });
}

/** A converter's options, with the settings in place of those that they name. */
export function withSettings<T extends object>(options: T, settings: ImportSettings): T {
  const { locale, timeZone } = settings;
  return { ...options, ...withoutUndefined({ locale, timeZone }) };
}

/** @param toKnown Gives `undefined`, or throws a `RangeError`, for a name that it doesn't know. */
function checkName(
  setting: string,
  name: unknown,
  expected: string,
  toKnown: (name: string) => string | undefined,
): string | undefined {
  if (name === undefined || name === null) return undefined;

  try {
    const isName = typeof name === 'string' && name !== '' && name.length <= MAX_NAME_LENGTH;
    const known = isName ? toKnown(name) : undefined;
    if (known !== undefined) return known;
  } catch (error) {
    if ((error as Error).name !== 'RangeError') throw error;
  }
  throw mismatch(setting, expected, name);
}

// What is derived from a locale or a zone is cached for good. These two give each its one name, so
// that clients can't fill those caches with endless spellings, such as `de-x-1` and `de-x-2`.

function toKnownLocale(tag: string): string | undefined {
  if (Intl.DateTimeFormat.supportedLocalesOf(tag).length === 0) return undefined;

  const { locale } = new Intl.DateTimeFormat(tag).resolvedOptions();
  const [baseName, extension] = locale.split('-u-');
  return extension?.includes('ca-gregory') ? `${baseName}-u-ca-gregory` : baseName;
}

function toKnownZone(timeZone: string): string {
  return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
}

function checkColumns(columns: unknown, itemType: BodyType): ImportSettings['columns'] {
  if (columns === undefined || columns === null) return undefined;
  if (!isDictionary(columns)) throw mismatch('columns', 'headings by their fields', columns);

  const declared = itemType.kind === 'any' ? [] : tableSchemaOf(itemType).columns;
  const fields = declared.map(({ name }) => name);
  const headingsByField = new Map<string, string>();
  const takenHeadings = new Set<string>();

  for (const [field, heading] of Object.entries(withoutUndefined(columns))) {
    if (!fields.includes(field)) {
      throw mismatch('columns', `one of the fields ${JSON.stringify(fields)}`, field);
    }
    if (typeof heading !== 'string' || heading.trim() === '') {
      throw mismatch(`columns.${field}`, 'a heading', heading);
    }

    const key = normalizeName(heading) || heading;
    if (takenHeadings.has(key)) {
      throw mismatch(`columns.${field}`, 'a heading that no other field has', heading);
    }
    takenHeadings.add(key);
    headingsByField.set(field, heading);
  }
  return Object.fromEntries(headingsByField);
}

function mismatch(path: string, expected: string, value: unknown): HttpError {
  const found = describeValue(value);
  const message = `Expected ${expected}, but found ${found}.`;
  return new HttpError(400, `At ${path}: ${message}`, {
    code: 'invalid-parameter',
    errors: [{ path, message, code: 'wrong-type', params: { expected, found } }],
    params: { count: 1 },
  });
}

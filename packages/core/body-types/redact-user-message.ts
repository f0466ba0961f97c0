// A schema or a user's function can word its message in any way, so the message is searched for
// secrets. It may cut a long value short, so the search is for each value's first few characters:
// its prefix. Case is ignored throughout.
import { getOwn, isObject } from '#internal';
import { startsWith, type BindingFault, type Path, type Secret } from '../binding/binding';

/** A secret that may be quoted in one of a body's messages. */
export interface QuotedSecret {
  readonly path: Path;
  /** The path of the object that has the write-only field. */
  readonly parentPath: Path;
  /** Those of its prefixes that occur in a message. */
  readonly prefixes: readonly string[];
}

/** Matches `"text in quotes"` or an XML `<tag>`, and captures the text or the tag's name. */
export const QUOTED_TEXT = /"((?:[^"\\]|\\.)*)"|<\/?([^\s<>]+)>/g;

/** A word or a number that is long enough to give away part of a secret. */
const FRAGMENT = /[\p{L}\p{N}]{5,}|\p{N}{3,}/gu;

const SHORT_WORD = /^[\p{L}\p{N}]{1,3}$/u;
const WORD_SEPARATOR = /[^\p{L}\p{N}]+/u;
const ESCAPED_IN_JSON = /["\\\p{Cc}]/u;

/** A message that cuts a long value short still has this many of its characters. */
const PREFIX_LENGTH = 8;

/** Outside quotes, a refused value is searched for only if it has this many characters. */
const MIN_UNQUOTED_LENGTH = 3;

/** A secret this long is not searched for fragments. It is assumed to contain them all. */
const MAX_SEARCHED_LENGTH = 10_000;

/** Replaces a whole message, if the secret can't be cut out of it. */
const WITHHELD_MESSAGE = 'The value is refused for a reason that would show a write-only field.';

/** The secrets that have a prefix in the message of any fault. Each secret is walked only once. */
export function findQuotedSecrets(
  secrets: readonly Secret[],
  faults: readonly BindingFault[],
): QuotedSecret[] {
  const isInMessages = substringTest(faults.map(({ message }) => message));

  const quotedSecrets: QuotedSecret[] = [];
  for (const { path, data } of secrets) {
    const prefixes = prefixesOf(data, isInMessages);
    if (prefixes.length > 0) quotedSecrets.push({ path, parentPath: path.slice(0, -1), prefixes });
  }
  return quotedSecrets;
}

/** The fault's message without secrets. `enclosingSecret` is the one that the fault is about. */
export function redactUserMessage(
  fault: BindingFault,
  enclosingSecret: Secret | undefined,
  quotedSecrets: readonly QuotedSecret[],
): string {
  const showsSecret = secretTest(fault.path, enclosingSecret, quotedSecrets);
  // The refused value is hidden too, in any field: it may be a secret in the wrong place.
  const valuePrefixes = isObject(fault.data) ? [] : prefixesOf(fault.data);

  // First, empty the quotes that show a secret or the refused value.
  const message = fault.message.replace(QUOTED_TEXT, (quoted) => {
    const mustHide = showsSecret(quoted) || containsAny(quoted, valuePrefixes);
    return mustHide ? '"…"' : quoted;
  });
  if (showsSecret(message)) return WITHHELD_MESSAGE;

  // Then cut out the refused value where it stands without quotes.
  const longPrefixes = valuePrefixes.filter((prefix) => prefix.length >= MIN_UNQUOTED_LENGTH);
  if (!containsAny(message, longPrefixes)) return message;

  const withoutValue = message.replaceAll(String(fault.data).trim(), '…');
  return containsAny(withoutValue, longPrefixes) ? WITHHELD_MESSAGE : withoutValue;
}

/** Makes the test of whether text shows a secret that the check at `faultPath` could have seen. */
function secretTest(
  faultPath: Path,
  enclosingSecret: Secret | undefined,
  quotedSecrets: readonly QuotedSecret[],
): (text: string) => boolean {
  // A check sees the value that it is about, and the rest of the object that holds that value.
  const visibleSecrets = quotedSecrets.filter(
    ({ path, parentPath }) => startsWith(path, faultPath) || startsWith(faultPath, parentPath),
  );
  const prefixes = [...new Set(visibleSecrets.flatMap((secret) => secret.prefixes))];
  if (!enclosingSecret) return (text) => containsAny(text, prefixes);

  // The check of the secret itself may quote any fragment of it, and not only its start.
  const isFragmentOfSecret = fragmentTest(enclosingSecret, faultPath);
  return (text) => {
    if (containsAny(text, prefixes)) return true;
    const fragments = text.toLowerCase().match(FRAGMENT) ?? [];
    return fragments.some(isFragmentOfSecret);
  };
}

/** Makes the test of whether a fragment occurs in the part of a secret that is at `faultPath`. */
function fragmentTest(secret: Secret, faultPath: Path): (fragment: string) => boolean {
  let refusedValue = secret.data;
  for (const key of faultPath.slice(secret.path.length)) {
    refusedValue = getOwn(refusedValue, key) ?? refusedValue;
  }

  let secretText = '';
  visitTexts(refusedValue, (text) => {
    secretText += ` ${text.slice(0, MAX_SEARCHED_LENGTH).toLowerCase()}`;
    return secretText.length < MAX_SEARCHED_LENGTH;
  });

  const isTooLongToSearch = secretText.length >= MAX_SEARCHED_LENGTH;
  return (fragment) => isTooLongToSearch || secretText.includes(fragment);
}

/** The prefixes of all the strings and numbers in data, both as they are and escaped as in JSON. */
function prefixesOf(data: unknown, isWanted: (prefix: string) => boolean = () => true): string[] {
  const prefixes = new Set<string>();
  visitTexts(data, (text) => {
    const prefix = text.slice(0, PREFIX_LENGTH).toLowerCase();
    if (isWanted(prefix)) prefixes.add(prefix);

    if (ESCAPED_IN_JSON.test(prefix)) {
      const escaped = JSON.stringify(prefix).slice(1, -1);
      const escapedPrefix = escaped.slice(0, PREFIX_LENGTH);
      if (isWanted(escapedPrefix)) prefixes.add(escapedPrefix);
    }
    return true;
  });
  return [...prefixes];
}

/** Calls `visit` with each string and number in data as trimmed text, until it gives `false`. */
function visitTexts(data: unknown, visit: (text: string) => boolean): boolean {
  if (isObject(data)) {
    const children: unknown[] = Array.isArray(data) ? data : Object.values(data);
    return children.every((child) => visitTexts(child, visit));
  }

  const hasText = typeof data === 'string' || typeof data === 'number' || typeof data === 'bigint';
  const text = hasText ? String(data).trim() : '';
  return text === '' || visit(text);
}

/** A short prefix counts only as a whole word, or the secret `a` would be in every message. */
function containsAny(text: string, prefixes: readonly string[]): boolean {
  const lowerCase = text.toLowerCase();
  const words = new Set(lowerCase.split(WORD_SEPARATOR));
  return prefixes.some((prefix) =>
    SHORT_WORD.test(prefix) ? words.has(prefix) : lowerCase.includes(prefix),
  );
}

/**
 * Makes the test of whether a prefix occurs in any of the messages. A body may hold a great many
 * secrets, so the messages are indexed, and the time of a test doesn't depend on their length.
 */
function substringTest(messages: readonly string[]): (prefix: string) => boolean {
  const text = [...new Set(messages)].join('\n').toLowerCase();
  const substringsByLength: Set<string>[] = [];

  return (prefix) => {
    let substrings = substringsByLength[prefix.length];
    if (!substrings) {
      substrings = substringsOf(text, prefix.length);
      substringsByLength[prefix.length] = substrings;
    }
    return substrings.has(prefix);
  };
}

function substringsOf(text: string, length: number): Set<string> {
  const substrings = new Set<string>();
  for (let start = 0; start < text.length; start++) {
    substrings.add(text.slice(start, start + length));
  }
  return substrings;
}

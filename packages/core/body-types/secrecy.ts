// A fault never quotes the value of a write-only field, wherever in the body it stands.
import { getOwn, isObject } from '#internal';
import { startsWith, type FoundFault, type Secret } from '../binding/binding';
import type { BodyType } from '../declarations/body-type';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';

const NOT_SHOWN = 'another value, which is write-only and so not shown';
const MAY_BE_SECRET = 'another value, which may be write-only and so is not shown';
const UNREADABLE = "The value can't be read. It is write-only, and so not shown.";
const REFUSED = 'The value is refused for a reason that would show a write-only field.';
/** Text in quotes, as a message shows what it found, or the name in an XML tag. */
const QUOTED = /"((?:[^"\\]|\\.)*)"|<\/?([^\s<>]+)>/g;
const PIECE = /[\p{L}\p{N}]{5,}|\p{N}{3,}/gu;
/** A message that cuts a long value short still has this much of it. */
const TELLING_LENGTH = 8;
/** A longer secret is not searched for the pieces of a message. It is taken to have them all. */
const MAX_SEARCHED = 10_000;

/** The texts and numbers in data. It stops where `visit` gives `false`. */
function everyText(data: unknown, visit: (text: string) => unknown): boolean {
  if (isObject(data)) return (Array.isArray(data) ? data : Object.values(data)).every((part) => everyText(part, visit));
  const text = ['string', 'number', 'bigint'].includes(typeof data) ? String(data).trim() : '';
  return text === '' || visit(text) !== false;
}

/** How a message that quotes the data may start to: as it is, or escaped as in JSON. */
function startsOf(data: unknown, keep: (start: string) => boolean = () => true): string[] {
  const starts = new Set<string>();
  everyText(data, (text) => {
    const start = text.slice(0, TELLING_LENGTH).toLowerCase();
    if (keep(start)) starts.add(start);
    const escaped = /["\\\p{Cc}]/u.test(start) && JSON.stringify(start).slice(1, -1).slice(0, TELLING_LENGTH);
    if (escaped && keep(escaped)) starts.add(escaped);
  });
  return [...starts];
}

/** Tells whether a short text stands anywhere in the messages, in a time that doesn't depend on them. */
function indexOf(messages: readonly string[]): (start: string) => boolean {
  const all = [...new Set(messages)].join('\n').toLowerCase();
  const byLength: Set<string>[] = [];
  const slicesOf = (length: number): Set<string> =>
    new Set(Array.from(all.split(''), (_, at) => all.slice(at, at + length)));
  return (start) => (byLength[start.length] ??= slicesOf(start.length)).has(start);
}

/** A short text counts only as a word of its own, or "a" would be in every message. */
function showsAny(message: string, starts: readonly string[]): boolean {
  const lower = message.toLowerCase();
  const words = new Set(lower.split(/[^\p{L}\p{N}]+/u));
  return starts.some((start) => (/^[\p{L}\p{N}]{1,3}$/u.test(start) ? words.has(start) : lower.includes(start)));
}

/** For a message by a schema, a `validate` function or a custom type, which may quote any of the `starts`. */
function redactForeign({ message, path, data }: FoundFault, within: Secret | undefined, starts: string[]): string {
  // A secret's own check may also quote a piece of it.
  let own = '';
  const refused = path.slice(within?.path.length).reduce((part, key) => getOwn(part, key) ?? part, within?.data);
  const isWhole = everyText(
    refused,
    (text) => (own += ` ${text.slice(0, MAX_SEARCHED).toLowerCase()}`).length < MAX_SEARCHED,
  );
  const shows = (text: string): boolean =>
    showsAny(text, starts) || (text.toLowerCase().match(PIECE) ?? []).some((piece) => !isWhole || own.includes(piece));
  // The value of an open field may be a secret in the wrong place.
  const found = isObject(data) ? [] : startsOf(data);
  const unquoted = message.replace(QUOTED, (quoted) => (shows(quoted) || showsAny(quoted, found) ? '"…"' : quoted));
  if (shows(unquoted)) return REFUSED;
  return found.some((start) => start.length > 3) ? unquoted.replaceAll(String(data).trim(), '…') : unquoted;
}

/** For a fault of our own, which quotes what it `found`. Text or a long number may be a secret in the wrong place. */
function redactFound(fault: FoundFault, isSecret: boolean): FoundFault {
  const { found, expected } = fault.params ?? {};
  if (typeof found !== 'string' || typeof expected !== 'string') return fault;
  if (!isSecret && !/^".+"$|\d{3}/.test(found)) return fault;
  const shown = isSecret ? NOT_SHOWN : MAY_BE_SECRET;
  const message = isSecret
    ? `Expected ${expected}, but found ${shown}.`
    : fault.message.replace(`but found ${found}`, `but found ${shown}`);
  return { ...fault, message, params: { ...fault.params, found: shown } };
}

/**
 * Where a body can't be read, nothing tells which of its text is the secret. So for a type that has one, a converter's
 * messages quote only the names of its fields, and punctuation.
 */
export class Discretion {
  private readonly names: ReadonlySet<string>;

  constructor(parts: Iterable<BodyType>) {
    this.names = new Set(
      [...parts]
        .flatMap(({ name, fields }) => [name, ...fields.flatMap((field) => [field.name, ...field.aliases])])
        .map(lettersOf),
    );
  }

  /** The faults of one body, without the `secrets` that binding met in it. Each secret is gone through once. */
  redact(faults: readonly FoundFault[], secrets: readonly Secret[]): FoundFault[] {
    const isInMessages = indexOf(faults.filter(({ code }) => code === 'invalid').map(({ message }) => message));
    const quoted = secrets.flatMap(({ path, data }) => {
      const starts = startsOf(data, isInMessages);
      return starts.length > 0 ? [{ path, holder: path.slice(0, -1), starts }] : [];
    });
    return faults.map((given) => {
      const within = secrets.find(({ path }) => startsWith(given.path, path));
      const fault = within ? { ...given, path: this.withoutKeys(given.path, within) } : given;
      if (fault.broken) return { ...fault, message: within ? UNREADABLE : this.reword(fault.message) };
      if (fault.code !== 'invalid') return redactFound(fault, within !== undefined);
      // A check sees the value that it is about, and the rest of the object that holds it.
      const near = quoted.filter(({ path, holder }) => startsWith(path, given.path) || startsWith(given.path, holder));
      const starts = new Set(near.flatMap((secret) => secret.starts));
      return { ...fault, message: redactForeign(given, within, [...starts]) };
    });
  }

  reword(message: string): string {
    return message.replace(QUOTED, (all, quoted?: string, tag?: string) => {
      const text = quoted ?? tag ?? '';
      if (text.split('.').every((step) => this.isName(step)) || /^[^\p{L}\p{N}]{0,3}$/u.test(text)) return all;
      return quoted === undefined ? '<…>' : '"…"';
    });
  }

  /** For what a converter threw. An `invalid-body` comes from binding, which has seen to its faults. */
  rewordError(error: unknown): unknown {
    if (error instanceof ReadError) {
      const [fault] = error.errors;
      return new ReadError(this.reword(fault?.message ?? error.message), { line: fault?.line, code: error.code });
    }
    if (!(error instanceof HttpError) || error.code !== 'invalid-text') return error;
    return new HttpError(error.status, this.reword(error.message), { code: error.code });
  }

  /** The keys of a write-only map are part of its value. */
  private withoutKeys(path: FoundFault['path'], secret: Secret): FoundFault['path'] {
    return path.map((key, at) => (at < secret.path.length || typeof key === 'number' || this.isName(key) ? key : '…'));
  }

  private isName(text: string): boolean {
    return this.names.has(lettersOf(text)) && text.length <= 2 * lettersOf(text).length;
  }
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

// A fault never quotes the value of a write-only field, wherever in the body it stands.
import { getOwn, isObject } from '#internal';
import { startsWith, type BindingFault, type Secret } from '../binding/binding';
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
  if (isObject(data))
    return (Array.isArray(data) ? data : Object.values(data)).every((part) =>
      everyText(part, visit),
    );
  const text = ['string', 'number', 'bigint'].includes(typeof data) ? String(data).trim() : '';
  return text === '' || visit(text) !== false;
}

/** How a message that quotes the data may start to: as it is, or escaped as in JSON. */
function startsOf(data: unknown, keep: (start: string) => boolean = () => true): string[] {
  const starts = new Set<string>();
  everyText(data, (text) => {
    const start = text.slice(0, TELLING_LENGTH).toLowerCase();
    if (keep(start)) starts.add(start);
    const escaped =
      /["\\\p{Cc}]/u.test(start) && JSON.stringify(start).slice(1, -1).slice(0, TELLING_LENGTH);
    if (escaped && keep(escaped)) starts.add(escaped);
  });
  return [...starts];
}

/** Tells whether a short text stands anywhere in the messages, in a time that doesn't depend on them. */
function searchIn(messages: readonly string[]): (start: string) => boolean {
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
  return starts.some((start) =>
    /^[\p{L}\p{N}]{1,3}$/u.test(start) ? words.has(start) : lower.includes(start),
  );
}

/** For a message by a schema, a `validate` function or a custom type, which may quote any of the `starts`. */
function redactForeign(
  { message, path, data }: BindingFault,
  within: Secret | undefined,
  starts: string[],
): string {
  const hasPiece = within ? piecesOf(within, path) : (): boolean => false;
  const shows = (text: string): boolean =>
    showsAny(text, starts) || (text.toLowerCase().match(PIECE) ?? []).some(hasPiece);
  // The value of an open field may be a secret in the wrong place.
  const found = isObject(data) ? [] : startsOf(data);
  const telling = found.filter((start) => start.length >= 3);
  const unquoted = message.replace(QUOTED, (quoted) =>
    shows(quoted) || showsAny(quoted, found) ? '"…"' : quoted,
  );
  if (shows(unquoted)) return REFUSED;
  const blanked = showsAny(unquoted, telling)
    ? unquoted.replaceAll(String(data).trim(), '…')
    : unquoted;
  return showsAny(blanked, telling) ? REFUSED : blanked;
}

/** A secret's own check may quote a piece of it. This tells whether a word is a piece of the value at `path`. */
function piecesOf(secret: Secret, path: BindingFault['path']): (piece: string) => boolean {
  const refused = path
    .slice(secret.path.length)
    .reduce((part, key) => getOwn(part, key) ?? part, secret.data);
  let all = '';
  everyText(refused, (text) => {
    all += ` ${text.slice(0, MAX_SEARCHED).toLowerCase()}`;
    return all.length < MAX_SEARCHED;
  });
  return (piece) => all.length >= MAX_SEARCHED || all.includes(piece);
}

/** A quick first look, which leaves out most of the secrets in objects that have no fault. */
function nearFaults(secrets: readonly Secret[], faults: readonly BindingFault[]): Secret[] {
  const shallowest = Math.min(...faults.map(({ path }) => path.length));
  const keysByLevel = Array.from(
    { length: shallowest },
    (_, level) => new Set(faults.map(({ path }) => path[level])),
  );
  return secrets.filter(({ path }) =>
    keysByLevel.every((keys, level) => level >= path.length - 1 || keys.has(path[level])),
  );
}

/** For a fault of our own, which quotes what it `found`. Text or a long number may be a secret in the wrong place. */
function redactFound(fault: BindingFault, isSecret: boolean): BindingFault {
  const { found, expected } = fault.params ?? {};
  if (typeof found !== 'string' || typeof expected !== 'string') return fault;
  if (!isSecret && !/^".+"$|\d{3}/s.test(found)) return fault;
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
export class Redactor {
  private readonly names: ReadonlySet<string>;

  constructor(parts: Iterable<BodyType>) {
    this.names = new Set(
      [...parts]
        .flatMap(({ name, fields }) => [
          name,
          ...fields.flatMap((field) => [field.name, ...field.aliases]),
        ])
        .map(lettersOf),
    );
  }

  /** The faults of one body, without `all` the secrets that binding met in it. Each secret is gone through once. */
  redact(faults: readonly BindingFault[], all: readonly Secret[]): BindingFault[] {
    const secrets = nearFaults(all, faults);
    const isInMessages = searchIn(
      faults.filter(({ code }) => code === 'invalid').map(({ message }) => message),
    );
    const quoted = secrets.flatMap(({ path, data }) => {
      const starts = startsOf(data, isInMessages);
      return starts.length > 0 ? [{ path, holder: path.slice(0, -1), starts }] : [];
    });
    return faults.map((given) => {
      const within = secrets.find(({ path }) => startsWith(given.path, path));
      const fault = within ? { ...given, path: this.withoutKeys(given.path, within) } : given;
      if (fault.broken)
        return { ...fault, message: within ? UNREADABLE : this.reword(fault.message) };
      if (fault.code !== 'invalid') return redactFound(fault, within !== undefined);
      // A check sees the value that it is about, and the rest of the object that holds it.
      const near = quoted.filter(
        ({ path, holder }) => startsWith(path, given.path) || startsWith(given.path, holder),
      );
      const starts = new Set(near.flatMap((secret) => secret.starts));
      return { ...fault, message: redactForeign(given, within, [...starts]) };
    });
  }

  reword(message: string): string {
    return message.replace(QUOTED, (all, quoted?: string, tag?: string) => {
      const text = quoted ?? tag ?? '';
      if (text.split('.').every((step) => this.isName(step)) || /^[^\p{L}\p{N}]{0,3}$/u.test(text))
        return all;
      return quoted === undefined ? '<…>' : '"…"';
    });
  }

  /** For what a converter threw. An `invalid-body` comes from binding, which has seen to its faults. */
  rewordError(error: unknown): unknown {
    if (error instanceof ReadError) {
      const [fault] = error.errors;
      return new ReadError(this.reword(fault?.message ?? error.message), {
        line: fault?.line,
        code: error.code,
      });
    }
    if (!(error instanceof HttpError) || error.code !== 'invalid-text') return error;
    return new HttpError(error.status, this.reword(error.message), { code: error.code });
  }

  /** The keys of a write-only map are part of its value. */
  private withoutKeys(path: BindingFault['path'], secret: Secret): BindingFault['path'] {
    return path.map((key, at) =>
      at < secret.path.length || typeof key === 'number' || this.isName(key) ? key : '…',
    );
  }

  private isName(text: string): boolean {
    return this.names.has(lettersOf(text)) && text.length <= 2 * lettersOf(text).length;
  }
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

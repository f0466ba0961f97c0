// A fault never quotes the value of a write-only field.
import { startsWith, type FoundFault, type Secret } from '../binding/binding';
import type { BodyType } from '../declarations/body-type';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';

const NOT_SHOWN = 'another value, which is write-only and so not shown';
const REFUSED = 'The value is refused for a reason that would show a write-only field.';
/** Text in quotes, as a message shows what it found, or the name in an XML tag. */
const QUOTED = /"((?:[^"\\]|\\.)*)"|<\/?([^\s<>]+)>/g;
const PIECE = /[\p{L}\p{N}]{5,}|\p{N}{3,}/gu;
/** A message that cuts a long value short still has this much of it. */
const TELLING_LENGTH = 8;

/** The fault without any of the `secrets` that were met in binding. */
export function withoutSecrets(fault: FoundFault, secrets: readonly Secret[]): FoundFault {
  const within = secrets.find(({ path }) => startsWith(fault.path, path));
  const { found, expected } = fault.params ?? {};
  if (within && fault.broken)
    return { ...fault, message: "The value can't be read. It is write-only, and so not shown." };
  if (within && found !== undefined && typeof expected === 'string') {
    return {
      ...fault,
      message: `Expected ${expected}, but found ${NOT_SHOWN}.`,
      params: { ...fault.params, found: NOT_SHOWN },
    };
  }
  if (fault.code !== 'invalid') return fault;
  // A schema, a `validate` function or a custom type wrote this, and may have quoted anything in the same object.
  const near = secrets.filter(({ path }) => startsWith(path, fault.path) || startsWith(fault.path, path.slice(0, -1)));
  const texts = near.flatMap(({ data }) => textsIn(data));
  // The value's own check may also quote a piece of it.
  const own = within ? textsIn(within.data).join(' ').toLowerCase() : '';
  const showsPiece = (message: string): boolean =>
    (message.toLowerCase().match(PIECE) ?? []).some((piece) => own.includes(piece));
  const shows = (message: string): boolean => showsPiece(message) || texts.some((text) => showsText(message, text));
  const message = fault.message.replace(QUOTED, (quoted) => (shows(quoted) ? '"…"' : quoted));
  return { ...fault, message: shows(message) ? REFUSED : message };
}

function textsIn(data: unknown): string[] {
  if (typeof data === 'object' && data !== null) return Object.values(data).flatMap(textsIn);
  const text =
    typeof data === 'string' || typeof data === 'number' || typeof data === 'bigint' ? String(data).trim() : '';
  return text === '' ? [] : [text, JSON.stringify(text).slice(1, -1)];
}

/** A short text counts only as a word of its own, or "a" would be in every message. */
function showsText(message: string, text: string): boolean {
  const [lower, start] = [message.toLowerCase(), text.slice(0, TELLING_LENGTH).toLowerCase()];
  if (text.length >= TELLING_LENGTH / 2) return lower.includes(start);
  return /^[\p{L}\p{N}]+$/u.test(start) ? lower.split(/[^\p{L}\p{N}]+/u).includes(start) : lower.includes(start);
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

  reword(message: string): string {
    return message.replace(QUOTED, (all, quoted?: string, tag?: string) => {
      const text = quoted ?? tag ?? '';
      const isName = text
        .split('.')
        .every((step) => this.names.has(lettersOf(step)) && step.length <= 2 * lettersOf(step).length);
      if (isName || /^[^\p{L}\p{N}]{0,3}$/u.test(text)) return all;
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
}

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

import { startsWith, type BindingFault, type Path, type Secret } from '../binding/binding';
import type { BodyType } from '../declarations/body-type';
import { HttpError } from '../problems/http-error';
import { ReadError } from '../problems/read-error';
import { findQuotedSecrets, QUOTED_TEXT, redactUserMessage } from './redact-user-message';

const FOUND_SECRET = 'another value, which is write-only and so not shown';
const FOUND_POSSIBLE_SECRET = 'another value, which may be write-only and so is not shown';
const UNREADABLE_SECRET = "The value can't be read. It is write-only, and so not shown.";

/** A value in a message that could be a secret: a string that isn't empty, or a long number. */
const POSSIBLE_SECRET = /^".+"$|\d{3}/s;

/** Up to three characters that are neither letters nor digits. */
const PUNCTUATION = /^[^\p{L}\p{N}]{0,3}$/u;

/**
 * Keeps secrets out of error messages. A secret is the value of a write-only field, such as a
 * password, wherever in the body it stands. Messages have three sources:
 *
 * | Source                         | Redacted by         |
 * | ------------------------------ | ------------------- |
 * | Binding: "Expected …, but …"   | `redactMismatch`    |
 * | A converter's `ReadError`      | `redactReadMessage` |
 * | A schema, or a user's function | `redactUserMessage` |
 */
export class Redactor {
  /** The normalized names of types, fields and aliases. They are safe to show. */
  private readonly declaredNames = new Set<string>();

  constructor(types: Iterable<BodyType>) {
    for (const type of types) {
      const fieldNames = type.fields.flatMap(({ name, aliases }) => [name, ...aliases]);
      for (const name of [type.name, ...fieldNames]) this.declaredNames.add(normalizeName(name));
    }
  }

  /** The faults of one body, without the secrets that binding met in it. */
  redact(faults: readonly BindingFault[], allSecrets: readonly Secret[]): BindingFault[] {
    const secrets = secretsNearFaults(allSecrets, faults);
    const quotedSecrets = findQuotedSecrets(secrets, faults.filter(hasUserMessage));

    return faults.map((fault) => {
      const enclosingSecret = secrets.find(({ path }) => startsWith(fault.path, path));
      const path = enclosingSecret ? this.redactPath(fault.path, enclosingSecret) : fault.path;

      if (fault.isReadError) {
        if (enclosingSecret) return { ...fault, path, message: UNREADABLE_SECRET, hint: undefined };
        return { ...fault, path, message: this.redactReadMessage(fault.message) };
      }
      if (hasUserMessage(fault)) {
        const message = redactUserMessage(fault, enclosingSecret, quotedSecrets);
        return { ...fault, path, message };
      }
      return redactMismatch({ ...fault, path }, enclosingSecret !== undefined);
    });
  }

  /** Redacts what a converter threw. An `invalid-body` has been through `redact` already. */
  redactError(error: unknown): unknown {
    if (error instanceof ReadError) return error.reworded((text) => this.redactReadMessage(text));
    if (error instanceof HttpError && error.code === 'invalid-text') {
      const message = this.redactReadMessage(error.message);
      return new HttpError(error.status, message, { code: error.code });
    }
    return error;
  }

  /**
   * In a body that can't be read, nothing tells which text is the secret. So a converter's message
   * may quote only declared names, such as `author.name`, and punctuation.
   */
  private redactReadMessage(message: string): string {
    return message.replace(QUOTED_TEXT, (match, inQuotes?: string, tagName?: string) => {
      const text = inQuotes ?? tagName ?? '';
      const isFieldPath = text.split('.').every((name) => this.isDeclaredName(name));
      if (isFieldPath || PUNCTUATION.test(text)) return match;
      return inQuotes === undefined ? '<…>' : '"…"';
    });
  }

  /** The keys of a write-only map are part of the secret, so a path shows `…` in their place. */
  private redactPath(path: Path, secret: Secret): Path {
    return path.map((key, level) => {
      const isInsideSecret = level >= secret.path.length;
      const isSafe = !isInsideSecret || typeof key === 'number' || this.isDeclaredName(key);
      return isSafe ? key : '…';
    });
  }

  private isDeclaredName(text: string): boolean {
    const name = normalizeName(text);
    const isMostlySeparators = text.length > 2 * name.length;
    return this.declaredNames.has(name) && !isMostlySeparators;
  }
}

/** `First Name`, `first_name` and `firstName` all give `firstname`. */
function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

/** Whether a schema, a `validate` function, a custom type or `text.parse` wrote the message. */
function hasUserMessage(fault: BindingFault): boolean {
  return fault.code === 'invalid';
}

/**
 * A cheap first filter, which drops most of the secrets in objects that have no fault. With faults
 * in rows 2 and 7 only, it keeps the secrets of those two rows.
 */
function secretsNearFaults(secrets: readonly Secret[], faults: readonly BindingFault[]): Secret[] {
  const minFaultDepth = Math.min(...faults.map(({ path }) => path.length));
  const faultKeysByLevel = Array.from(
    { length: minFaultDepth },
    (_, level) => new Set(faults.map(({ path }) => path[level])),
  );

  return secrets.filter(({ path }) => {
    const parentDepth = path.length - 1;
    return faultKeysByLevel.every((keys, level) => level >= parentDepth || keys.has(path[level]));
  });
}

/**
 * Redacts "Expected …, but found …". Even outside a write-only field, the value that was found may
 * be a secret, as when the cells of a row have shifted.
 */
function redactMismatch(fault: BindingFault, isSecret: boolean): BindingFault {
  const { found, expected } = fault.params ?? {};
  if (typeof found !== 'string' || typeof expected !== 'string') return fault;

  if (isSecret) {
    const message = `Expected ${expected}, but found ${FOUND_SECRET}.`;
    return { ...fault, message, params: { ...fault.params, found: FOUND_SECRET } };
  }
  if (!POSSIBLE_SECRET.test(found)) return fault;

  const message = fault.message.replace(`but found ${found}`, `but found ${FOUND_POSSIBLE_SECRET}`);
  return { ...fault, message, params: { ...fault.params, found: FOUND_POSSIBLE_SECRET } };
}

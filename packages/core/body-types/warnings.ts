import { typesWithin } from '#internal';
import { declarationOf } from '../descriptions/wire-kind';
import type { ResolvedType } from './resolved-type';

const warned = new WeakSet<object>();

/** Emits a warning for each thing in a type that could let a secret out or a read-only value in, once. */
export function emitWarnings(type: ResolvedType, user: string): void {
  const warnings = typesWithin(type).flatMap(
    ({ description }) => declarationOf(description).warnings ?? [],
  );
  for (const { about, place = user, message } of warnings) warnOnce(about, `${place}: ${message}`);
}

/** `about` is the same object whenever the warning would be the same. */
export function warnOnce(about: object, message: string): void {
  if (!warned.has(about)) process.emitWarning(message, 'ConnegWarning');
  warned.add(about);
}

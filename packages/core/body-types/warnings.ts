import { typesWithin } from '#internal';
import { declarationOf } from '../descriptions/wire-kind';
import type { ResolvedType } from './resolved-type';

const warnedAbout = new WeakSet<object>();

/**
 * Warns, once, of each declaration in a type that could let a secret out or a read-only value in.
 * `usedBy` names the route or the codec. It starts a warning that has no place of its own.
 */
export function emitWarnings(type: ResolvedType, usedBy: string): void {
  const warnings = typesWithin(type).flatMap(
    ({ description }) => declarationOf(description).warnings ?? [],
  );
  for (const { about, place = usedBy, message } of warnings) {
    warnOnce(about, `${place}: ${message}`);
  }
}

/** Emits a process warning, unless one has been emitted about the same object. */
export function warnOnce(about: object, message: string): void {
  if (!warnedAbout.has(about)) process.emitWarning(message, 'ConnegWarning');
  warnedAbout.add(about);
}

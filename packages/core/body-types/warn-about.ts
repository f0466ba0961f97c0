import type { Description } from '../descriptions/description';
import type { ResolvedType } from './resolved-type';

const warned = new WeakSet<object>();

/** Emits a warning for each thing in a type that could let a secret out or a read-only value in, once. */
export function warnAbout(type: ResolvedType, user: string): void {
  for (const { about, place = user, message } of [...type.parts].flatMap(({ description }) =>
    cautionsOf(description),
  )) {
    if (warned.has(about)) continue;
    warned.add(about);
    process.emitWarning(`${place}: ${message}`, 'ConnegWarning');
  }
}

function cautionsOf(type: Description): NonNullable<Description['cautions']> {
  if (type.kind === 'spelled') return cautionsOf(type.type);
  return (type.kind === 'member' ? type.model : type).cautions ?? [];
}

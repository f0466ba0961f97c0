import { argument, type Argument } from './argument';
import type { Note } from './note';
import type { ArgumentSource } from './noted';
import { metadataFor } from './controller-metadata';
import type { ClassOrMethodDecorator } from './signatures';

/**
 * A decorator that leaves a note for an extension.
 *
 * @example const Audited = (level: string) => noting(AUDIT, level);
 */
export function noting<T>(note: Note<T>, value: T): ClassOrMethodDecorator {
  return (...args: unknown[]): void => {
    const { extras } = metadataFor(note.name, args);
    if (extras.has(note)) throw new Error(`A class or a method takes only one @${note.name}.`);
    extras.set(note, value);
  };
}

/** An argument that an extension fills in. */
export function argumentFrom<T>(source: ArgumentSource<T>): Argument<T> {
  return argument(source.name, { source: 'extension', own: source, type: Object, options: {} });
}

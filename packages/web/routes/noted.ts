import type { Extension, Guard } from '../declarations/extension';
import type { Note } from '../declarations/note';
import type { Noted } from '../declarations/noted';
import type { ControllerMetadata, MethodMetadata } from '../declarations/controller-metadata';

/** What extensions have declared of a method. Throws if one that it needs is missing. */
export function notedOf(
  classNote: ControllerMetadata,
  note: MethodMetadata,
  extensions: readonly Extension[] = [],
): Noted {
  const notes = new Map([...classNote.extras, ...note.extras]);
  const sources = note.arguments.flatMap(({ spec }) => spec.own ?? []);
  const wants = [
    ...Array.from(notes, ([each, value]) => ({ name: each.name, needs: each.needs?.(value) })),
    ...sources,
  ];
  const unmet = wants.find(
    ({ needs }) => needs !== undefined && !extensions.some(({ name }) => name === needs),
  );
  if (unmet)
    throw new Error(
      `@${unmet.name} works only where the app's options pass through ${unmet.needs}`,
    );
  return { sources, noteOf: <T>(each: Note<T>) => notes.get(each) as T | undefined };
}

export function guardsOf(noted: Noted, extensions: readonly Extension[] = []): Guard[] {
  return extensions.flatMap((extension) => extension.guard?.(noted) ?? []);
}

export function isOfExtension({ extras }: MethodMetadata): boolean {
  return [...extras.keys()].some(({ isMapping }) => isMapping);
}

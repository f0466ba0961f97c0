import type { RequestHandler } from 'express';
import { ClassNotes, decorated, type Decorated, type TypeRef } from '#core';
import type { ArgumentSpec } from './argument-spec';
import type { CorsOptions } from './cors-options';
import type { RequestMappingOptions } from './mapping-options';
import type { Note } from './note';

export type ErrorClass<E = unknown> = abstract new (...args: never[]) => E;

/** What may be said of a class and of a method alike. */
interface SharedNote {
  readonly mappings: RequestMappingOptions[];
  readonly middleware: RequestHandler[];
  /** What extensions' decorators say. */
  readonly extras: Map<Note, unknown>;
  cors?: CorsOptions;
  status?: number;
  responseBody?: { readonly type: TypeRef | undefined; readonly declared: boolean };
}

export interface MethodNote extends SharedNote {
  readonly arguments: { readonly index: number; readonly spec: ArgumentSpec }[];
  readonly handles: ErrorClass[];
}

export interface ClassNote extends SharedNote {
  role?: 'controller' | 'advice';
  readonly methods: Map<string, MethodNote>;
}

const notes = new ClassNotes<ClassNote>(() => ({
  mappings: [],
  middleware: [],
  extras: new Map(),
  methods: new Map(),
}));

/** The note of the class or the method that a decorator was called on. */
export function noteOf(decorator: string, args: readonly unknown[]): SharedNote {
  const target = decorated(decorator, args);
  return target.member === undefined ? notes.open(target) : methodNoteOf(decorator, target);
}

export function classNoteOf(decorator: string, args: readonly unknown[]): ClassNote {
  const target = decorated(decorator, args);
  if (target.member !== undefined) throw new Error(`@${decorator} goes on a class, not on ${target.member}.`);
  return notes.open(target);
}

export function methodNoteOf(decorator: string, target: Decorated): MethodNote {
  if (target.member === undefined)
    throw new Error(`@${decorator} goes on a method, not on a class or its constructor.`);
  const { methods } = notes.open(target);
  let note = methods.get(target.member);
  if (!note)
    methods.set(
      target.member,
      (note = { mappings: [], middleware: [], extras: new Map(), arguments: [], handles: [] }),
    );
  return note;
}

/** All that a class and its ancestors say. The nearest wins, but their middleware adds up. */
export function readClass(type: object): ClassNote {
  const inherited = notes.inherited(type);
  const methods = new Map<string, MethodNote>();
  for (const [name, note] of inherited.flatMap((each) => [...each.methods])) {
    const guards = methods.get(name)?.middleware ?? [];
    methods.set(name, {
      ...note,
      extras: new Map([...(methods.get(name)?.extras ?? []), ...note.extras]),
      middleware: [...guards, ...note.middleware.filter((each) => !guards.includes(each))],
    });
  }
  return {
    ...(Object.assign({}, ...inherited) as Partial<ClassNote>),
    mappings: inherited.findLast((note) => note.mappings.length > 0)?.mappings ?? [],
    middleware: inherited.flatMap((note) => note.middleware),
    extras: new Map(inherited.flatMap((note) => [...note.extras])),
    methods,
  };
}

import type { RequestHandler } from 'express';
import { MetadataStore, decoratorTargetOf, type DecoratorTarget, type TypeRef } from '#core';
import type { ArgumentSpec } from './argument-spec';
import type { CorsOptions } from './cors-options';
import type { RequestMappingOptions } from './mapping-options';
import type { Note } from './note';

export type ErrorClass<E = unknown> = abstract new (...args: never[]) => E;

/** What may be said of a class and of a method alike. */
interface CommonMetadata {
  readonly mappings: RequestMappingOptions[];
  readonly middleware: RequestHandler[];
  /** What extensions' decorators say. */
  readonly extras: Map<Note, unknown>;
  cors?: CorsOptions;
  status?: number;
  responseBody?: { readonly type: TypeRef | undefined; readonly declared: boolean };
}

export interface MethodMetadata extends CommonMetadata {
  readonly arguments: { readonly index: number; readonly spec: ArgumentSpec }[];
  readonly handles: ErrorClass[];
}

export interface ControllerMetadata extends CommonMetadata {
  role?: 'controller' | 'advice';
  readonly methods: Map<string, MethodMetadata>;
}

const notes = new MetadataStore<ControllerMetadata>(() => ({
  mappings: [],
  middleware: [],
  extras: new Map(),
  methods: new Map(),
}));

/** The note of the class or the method that a decorator was called on. */
export function metadataFor(decorator: string, args: readonly unknown[]): CommonMetadata {
  const target = decoratorTargetOf(decorator, args);
  return target.member === undefined ? notes.open(target) : methodMetadataFor(decorator, target);
}

export function classMetadataFor(decorator: string, args: readonly unknown[]): ControllerMetadata {
  const target = decoratorTargetOf(decorator, args);
  if (target.member !== undefined)
    throw new Error(`@${decorator} goes on a class, not on ${target.member}.`);
  return notes.open(target);
}

export function methodMetadataFor(decorator: string, target: DecoratorTarget): MethodMetadata {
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
export function inheritedMetadataOf(type: object): ControllerMetadata {
  const inherited = notes.inherited(type);
  const methods = new Map<string, MethodMetadata>();
  for (const [name, note] of inherited.flatMap((each) => [...each.methods])) {
    const guards = methods.get(name)?.middleware ?? [];
    methods.set(name, {
      ...note,
      extras: new Map([...(methods.get(name)?.extras ?? []), ...note.extras]),
      middleware: [...guards, ...note.middleware.filter((each) => !guards.includes(each))],
    });
  }
  return {
    ...(Object.assign({}, ...inherited) as Partial<ControllerMetadata>),
    mappings: inherited.findLast((note) => note.mappings.length > 0)?.mappings ?? [],
    middleware: inherited.flatMap((note) => note.middleware),
    extras: new Map(inherited.flatMap((note) => [...note.extras])),
    methods,
  };
}

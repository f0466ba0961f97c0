import type { ModelClass } from './body-type';
import {
  fieldMetadataOf,
  inheritedOptionsOf,
  isComputed,
  isModelClass,
  modelNameOf,
  modelMetadata,
} from './model-decorators';

/**
 * A class with only these fields of another, to use as it is or to extend. The fields keep their options and initial
 * values; methods and `validate` stay behind.
 *
 * @example class Preview extends pickOf(Book, 'isbn', 'title') {}
 */
export function pickOf<T extends object, const K extends keyof T & string>(
  model: new () => T,
  ...properties: K[]
): new () => Pick<T, K> {
  return subsetOf('pickOf', model, properties, true) as ModelClass<Pick<T, K>>;
}

/**
 * As `pickOf`, with all the fields but these.
 *
 * @example const NewBook = omitOf(Book, 'isbn');
 */
export function omitOf<T extends object, const K extends keyof T & string>(
  model: new () => T,
  ...properties: K[]
): new () => Omit<T, K | MethodOf<T>> {
  return subsetOf('omitOf', model, properties, false) as ModelClass<Omit<T, K | MethodOf<T>>>;
}

// The first test keeps a field of type `any`.
type MethodOf<T> = {
  [K in keyof T]: unknown extends T[K]
    ? never
    : T[K] extends (...args: never[]) => unknown
      ? K
      : never;
}[keyof T];

function subsetOf(
  maker: string,
  source: ModelClass,
  named: readonly string[],
  keep: boolean,
): ModelClass {
  if (!isModelClass(source))
    throw new TypeError(`${maker} takes a class with @Field that is already defined.`);
  const all = fieldMetadataOf(source);
  const unknown = named.find((property) => !all.has(property));
  if (unknown !== undefined)
    throw new TypeError(`${maker}: ${source.name} has no @Field on "${unknown}".`);
  const kept = [...all].filter(([property]) => named.includes(property) === keep);
  const stored = kept
    .map(([property]) => property)
    .filter((property) => !isComputed(source, property));

  class Subset {
    constructor() {
      const initial = new source() as Record<string, unknown>;
      for (const property of stored)
        if (initial[property] !== undefined) Reflect.set(this, property, initial[property]);
    }
  }

  const note = modelMetadata.open({ owner: Subset });
  note.source = source;
  note.options = { ...inheritedOptionsOf(source), name: modelNameOf(source) };
  for (const [property, field] of kept) {
    note.fields.set(
      property,
      stored.includes(property)
        ? field
        : { ...field, options: { ...field.options, readOnly: true } },
    );
  }
  return Subset;
}

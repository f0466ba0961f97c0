import type { ModelClass } from './body-type';
import {
  fieldMetadataOf,
  inheritedOptionsOf,
  isGetterOnly,
  isModelClass,
  modelMetadata,
  modelNameOf,
  type FieldMetadata,
} from './model-decorators';

/**
 * A class with only these fields of another, to use as it is or to extend. The fields keep their
 * options and initial values; methods and `validate` are not copied.
 *
 * @example class Preview extends pickOf(Book, 'isbn', 'title') {}
 * @see `docs/types.md`
 */
export function pickOf<T extends object, const K extends keyof T & string>(
  model: new () => T,
  ...properties: K[]
): new () => Pick<T, K> {
  return createSubset('pickOf', model, properties) as ModelClass<Pick<T, K>>;
}

/**
 * As `pickOf`, with all the fields but these.
 *
 * @example const NewBook = omitOf(Book, 'isbn');
 * @see `docs/types.md`
 */
export function omitOf<T extends object, const K extends keyof T & string>(
  model: new () => T,
  ...properties: K[]
): new () => Omit<T, K | MethodOf<T>> {
  return createSubset('omitOf', model, properties) as ModelClass<Omit<T, K | MethodOf<T>>>;
}

/** The names of a class's methods. The first test keeps a field of type `any` from counting. */
type MethodOf<T> = {
  [K in keyof T]: unknown extends T[K]
    ? never
    : T[K] extends (...args: never[]) => unknown
      ? K
      : never;
}[keyof T];

function createSubset(
  caller: 'pickOf' | 'omitOf',
  source: ModelClass,
  properties: readonly string[],
): ModelClass {
  const fields = selectFields(caller, source, properties);
  const dataProperties = [...fields.keys()].filter((property) => !isGetterOnly(source, property));

  class Subset {
    constructor() {
      const defaults = new source() as Record<string, unknown>;
      for (const property of dataProperties) {
        if (defaults[property] !== undefined) Reflect.set(this, property, defaults[property]);
      }
    }
  }

  const metadata = modelMetadata.getOrCreate({ owner: Subset });
  metadata.source = source;
  metadata.options = { ...inheritedOptionsOf(source), name: modelNameOf(source) };
  for (const [property, field] of fields) {
    // The subset doesn't have the source's getters, so such a field must say that it is read-only.
    const wasGetter = !dataProperties.includes(property);
    metadata.fields.set(property, wasGetter ? asReadOnly(field) : field);
  }
  return Subset;
}

function selectFields(
  caller: 'pickOf' | 'omitOf',
  source: ModelClass,
  properties: readonly string[],
): Map<string, FieldMetadata> {
  if (!isModelClass(source)) {
    throw new TypeError(`${caller} takes a class with @Field that is already defined.`);
  }

  const fields = fieldMetadataOf(source);
  const undeclared = properties.find((property) => !fields.has(property));
  if (undeclared !== undefined) {
    throw new TypeError(`${caller}: ${source.name} has no @Field on "${undeclared}".`);
  }

  const isSelected = (property: string): boolean =>
    caller === 'pickOf' ? properties.includes(property) : !properties.includes(property);
  return new Map([...fields].filter(([property]) => isSelected(property)));
}

function asReadOnly(field: FieldMetadata): FieldMetadata {
  return { ...field, options: { ...field.options, readOnly: true } };
}

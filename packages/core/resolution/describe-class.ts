import type { ModelClass, TypeRef } from '../declarations/body-type';
import { modelNotes, type FieldOptions } from '../declarations/model-decorators';
import type { Declaration, Description, FieldDescription } from '../descriptions/description';
import { isSingleValue } from '../descriptions/wire-kind';
import { checkFieldNames } from './check-declaration';
import { describeList } from './describe-list';
import type { Resolver } from './resolver';

/** A class with `@Field`s or `@ListOf`. */
export function describeClass(declared: Declaration, type: ModelClass, resolver: Resolver): Description {
  const notes = modelNotes.inherited(type);
  const name = modelNotes.own(type)?.options?.name ?? (type.name || 'Model');
  const item = notes.findLast((note) => note.item)?.item;
  if (Array.isArray(construct(type)) !== Boolean(item)) {
    throw new Error(
      item ? `${name} has @ListOf, so it must extend Array` : `${name} extends Array, so it needs @ListOf`,
    );
  }
  const traits = { instanceClass: type, validators: notes.flatMap((note) => note.options?.validate ?? []) };
  if (item) return describeList(declared, item.type, resolver, { ...traits, name });
  return resolver.make(declared, { kind: 'model', name }, () => {
    const all = Array.from(new Map(notes.flatMap((note) => [...note.fields])), ([property, field]) => {
      try {
        return describeField(property, field.type, field.options, resolver);
      } catch (error) {
        throw new Error(`${name}.${property}: ${(error as Error).message}`, { cause: error });
      }
    });
    const fields = all.filter((field) => !(resolver.direction === 'request' ? field.readOnly : field.writeOnly));
    checkFieldNames(name, fields);
    return { ...traits, fields, otherKeys: 'ignore' as const };
  });
}

function describeField(property: string, ref: TypeRef, options: FieldOptions, resolver: Resolver): FieldDescription {
  const { name, aliases, optional, nullable, readOnly, writeOnly, description, xml, ...constraints } = options;
  const type = resolver.describe(ref, constraints);
  if (readOnly && writeOnly) throw new Error("a field can't be both readOnly and writeOnly");
  if (xml?.attribute && !isSingleValue(type)) throw new Error('only a single value can be an XML attribute');
  return {
    name: name ?? property,
    property,
    aliases: aliases ?? [],
    type,
    optional: optional ?? false,
    nullable: nullable ?? false,
    readOnly: readOnly ?? false,
    writeOnly: writeOnly ?? false,
    description,
    xml: xml ?? {},
  };
}

function construct(type: ModelClass): object {
  try {
    return new type();
  } catch (error) {
    throw new Error(`${type.name} must be constructible with no arguments`, { cause: error });
  }
}

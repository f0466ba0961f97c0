import type { ModelClass } from '../declarations/body-type';
import {
  fieldMetadataOf,
  inheritedOptionsOf,
  isComputed,
  modelNameOf,
  modelMetadata,
  type FieldMetadata,
  type ModelOptions,
} from '../declarations/model-decorators';
import type {
  Warning,
  Description,
  FieldDescription,
  ModelDescription,
  SchemaDescription,
} from '../descriptions/description';
import { checkTableOptions } from '../descriptions/text-format';
import { wireKindOf } from '../descriptions/wire-kind';
import { checkXmlClaims, xmlOfField, xmlOfType } from '../descriptions/xml-rules';
import { checkColumns, checkFieldNames } from './check-declaration';
import type { Resolver } from './resolver';

/** The fields of a class or of an `objectOf`, as they were declared. */
export interface DeclaredFields {
  readonly name: string;
  readonly fields: ReadonlyMap<string, FieldMetadata>;
  readonly options: ModelOptions<never>;
  readonly owner: ModelClass | undefined;
}

export function fieldsOfClass(owner: ModelClass): DeclaredFields {
  return {
    name: modelNameOf(owner),
    fields: fieldMetadataOf(owner),
    options: inheritedOptionsOf(owner),
    owner,
  };
}

export function describeFields(
  model: DeclaredFields,
  resolver: Resolver,
): Pick<
  ModelDescription,
  'fields' | 'excludedNames' | 'unknownKeys' | 'sources' | 'warnings' | 'xml'
> {
  const all = Array.from(model.fields, ([property, note]) => {
    try {
      return describeField(model, property, note, resolver);
    } catch (error) {
      throw new Error(`${model.name}.${property}: ${(error as Error).message}`, { cause: error });
    }
  });
  const travels = (field: FieldDescription): boolean =>
    !(resolver.direction === 'request' ? field.readOnly : field.writeOnly);
  const fields = all.filter(travels);
  checkFieldNames(model.name, fields);
  checkColumns(model.name, fields);
  const xml = xmlOfType(model.options.xml, 'model');
  checkXmlClaims(model.name, fields, xml);
  return {
    xml,
    fields,
    excludedNames: all
      .filter((field) => !travels(field))
      .flatMap((field) => [field.name, field.xml.name ?? [], field.aliases].flat()),
    unknownKeys: model.options.strict ? 'refuse' : 'ignore',
    sources: model.owner && sourcesOf(model.owner),
    warnings: model.owner && droppedFlags(model.owner),
  };
}

function describeField(
  model: DeclaredFields,
  property: string,
  note: FieldMetadata,
  resolver: Resolver,
): FieldDescription {
  const {
    name,
    aliases = [],
    optional = false,
    nullable = false,
    readOnly,
    writeOnly,
    description,
    example,
    table,
    xml = {},
    ...constraints
  } = note.options;
  const type = resolver.describe(note.type, constraints);
  const computed = model.owner !== undefined && isComputed(model.owner, property);
  const ofSchema = schemaIn(type)?.rootFlags;
  const access = {
    readOnly: computed || (readOnly ?? ofSchema?.readOnly ?? false),
    writeOnly: writeOnly ?? ofSchema?.writeOnly ?? false,
  };
  if (access.readOnly && access.writeOnly)
    throw new Error("a field can't be both readOnly and writeOnly");
  if (table) checkTableOptions(table);
  return {
    name: name ?? wireName(property, model.options.fieldNames),
    property,
    aliases,
    type,
    optional,
    nullable,
    ...access,
    description,
    ...(example !== undefined && { example }),
    ...(table && { table }),
    xml: xmlOfField(xml, type),
    keepsNull: nullable || (!optional && admitsNull(type)),
    computed,
  };
}

/** Whether `null` is among a type's own values. */
export function admitsNull(type: Description): boolean {
  if (type.kind === 'formatted') return admitsNull(type.type);
  return (
    type.kind === 'untyped' ||
    (type.kind === 'schema' && (type.rootFlags.nullable || wireKindOf(type) === 'any'))
  );
}

/** The schema that a field's values have, also as the items of a list or a map. */
function schemaIn(
  type: Description | undefined,
  met = new Set<Description>(),
): SchemaDescription | undefined {
  if (!type || met.has(type)) return undefined;
  if (type.kind === 'list') return schemaIn(type.item, met.add(type));
  if (type.kind === 'map') return schemaIn(type.values, met.add(type));
  if (type.kind === 'formatted') return schemaIn(type.type, met.add(type));
  if (type.kind === 'custom') return schemaIn(type.wire, met.add(type));
  return type.kind === 'schema' ? type : undefined;
}

function wireName(property: string, style: string | undefined): string {
  const words = property
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1_$2');
  switch (style) {
    case undefined:
      return property;
    case 'snake_case':
      return words.toLowerCase();
    case 'kebab-case':
      return words.toLowerCase().replace(/(?<=[^_])_/g, '-');
    case 'PascalCase':
      return property.replace(/(?:^|(?<=[^_])_)(\p{Ll})/gu, (_, letter: string) =>
        letter.toUpperCase(),
      );
    default:
      throw new Error(`"fieldNames" is 'snake_case', 'kebab-case' or 'PascalCase', not '${style}'`);
  }
}

function sourcesOf(type: ModelClass): ModelClass[] {
  return [
    type,
    ...modelMetadata.inherited(type).flatMap(({ source }) => (source ? sourcesOf(source) : [])),
  ];
}

/** A field that is declared again has only its new options, which is easy to overlook. */
function droppedFlags(type: ModelClass): Warning[] {
  const notes = modelMetadata.inherited(type);
  return [...fieldMetadataOf(type)].flatMap(([property, nearest]) => {
    const declarations = notes.flatMap(({ fields }) => fields.get(property)?.options ?? []);
    const lastSet = (flag: 'readOnly' | 'writeOnly'): boolean | undefined =>
      declarations.findLast((options) => options[flag] !== undefined)?.[flag];
    const dropped = (['writeOnly', 'readOnly'] as const).find(
      (flag) => lastSet(flag) && nearest.options[flag] === undefined,
    );
    if (!dropped || (dropped === 'readOnly' && isComputed(type, property))) return [];
    const effect = dropped === 'writeOnly' ? 'written in responses' : 'read from requests';
    const message = `it is declared again without the ${dropped} of its base class, so it is ${effect}. Give it ${dropped}: true, or false if you mean that.`;
    return [{ about: nearest, place: `${type.name}.${property}`, message }];
  });
}

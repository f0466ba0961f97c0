import type { BodyField, BodyType } from 'conneg';
import {
  effectiveNamespace,
  withoutUndefined,
  type Dictionary as Schema,
  type Namespace,
} from '#internal';
import { adoptSchema, isPortable } from './adopt-schema';
import { plainExample } from './sample-value';
import { fieldXml, itemXml, rootXml, spaceXml } from './xml-objects';

/** What a model's name gains where it already stands for another look of the same model. */
export type Variant = '' | 'Input' | 'Xml';

const COMPONENTS = '#/components/schemas/';

/** The JSON Schemas of body types. Each model becomes a named component. */
export class Schemas {
  readonly components: Record<string, Schema> = {};
  /** A model is one component as long as it looks the same, in whichever direction it travels. */
  private readonly names = new Map<string, string>();

  /** Keeps a name for a schema that is no body type. */
  add(wanted: string, schema: Schema): Schema {
    const name = this.freeName(wanted, '');
    this.components[name] = schema;
    return { $ref: COMPONENTS + name };
  }

  /** The schema of a whole body. */
  ofBody(type: BodyType, variant: Variant): Schema {
    return this.named(type, variant, rootXml(type));
  }

  /** The schema of a parameter, which its `text` option may spell in a way of its own. */
  ofText(type: BodyType): Schema {
    const { text = {} } = type;
    const isOwnSpelling =
      'parse' in text || text.separator !== undefined || (text.date !== undefined && !type.item);
    return isOwnSpelling ? { type: 'string' } : this.of(type, 'Input');
  }

  /** `field` is the one that has this type, and `space` the XML namespace of its element. */
  of(type: BodyType, variant: Variant, field?: BodyField, space: Namespace = {}): Schema {
    if (type.jsonSchema && isInlined(type.jsonSchema))
      return this.adopt(type.jsonSchema, type.name);
    if (type.jsonSchema || type.kind === 'model') return this.component(type, variant);
    const { minLength, maxLength } = type.constraints;
    if (type.values) return { type: 'object', additionalProperties: this.of(type.values, variant) };
    if (!type.item) return scalarSchema(type);
    const items = this.named(type.item, variant, itemXml(type, type.item, field, space));
    return withoutUndefined({ type: 'array', items, minItems: minLength, maxItems: maxLength });
  }

  /** With the name of its XML element, unless its component has that already. */
  private named(type: BodyType, variant: Variant, xml: Schema): Schema {
    const schema = this.of(type, variant);
    const isOwn =
      '$ref' in schema &&
      type.kind === 'model' &&
      JSON.stringify(xml) === JSON.stringify(rootXml(type));
    return isOwn ? schema : { ...schema, xml };
  }

  private component(type: BodyType, variant: Variant): Schema {
    const signature = JSON.stringify(signatureOf(type, []));
    let name = this.names.get(signature);
    if (name === undefined) {
      this.names.set(signature, (name = this.freeName(type.name, variant)));
      // Taken before its fields are described, which may lead back here.
      this.components[name] = {};
      const schema = type.jsonSchema
        ? this.adopt(type.jsonSchema, name)
        : type.members
          ? this.union(type.members, type, variant)
          : this.model(type, variant);
      this.components[name] = {
        ...schema,
        xml: {
          ...(schema.xml as object),
          name: type.xml?.name ?? type.name,
          ...spaceXml(effectiveNamespace(type.xml)),
        },
      };
    }
    return { $ref: COMPONENTS + name };
  }

  private union(
    members: ReadonlyMap<string, BodyType>,
    { discriminator }: BodyType,
    variant: Variant,
  ): Schema {
    const refs = Array.from(
      members,
      ([tag, member]) => [tag, this.component(member, variant).$ref] as const,
    );
    return {
      oneOf: refs.map(([, $ref]) => ({ $ref })),
      discriminator: { propertyName: discriminator, mapping: Object.fromEntries(refs) },
    };
  }

  private model({ fields, strict, xml }: BodyType, variant: Variant): Schema {
    const required = fields.filter((field) => !field.optional).map(({ name }) => name);
    const properties = Object.fromEntries(
      fields.map((field) => [field.name, this.field(field, variant, effectiveNamespace(xml))]),
    );
    return withoutUndefined({
      type: 'object',
      properties,
      required: required.length > 0 ? required : undefined,
      additionalProperties: strict ? false : undefined,
    });
  }

  private field(field: BodyField, variant: Variant, ofModel: Namespace): Schema {
    const { type, nullable, readOnly, writeOnly, description, example } = field;
    const schema = this.of(type, variant, field, effectiveNamespace(field.xml, ofModel));
    return withoutUndefined({
      ...(nullable ? { anyOf: [schema, { type: 'null' }] } : schema),
      description,
      examples: example === undefined ? undefined : [plainExample(type, example)],
      readOnly: readOnly || undefined,
      writeOnly: writeOnly || undefined,
      xml: fieldXml(field, ofModel),
    });
  }

  /** A Standard Schema's own JSON Schema, with its definitions moved among the components. */
  private adopt({ $defs = {}, ...root }: Readonly<Schema>, name: string): Schema {
    const moved = new Map(
      Object.keys($defs as Schema).map((key) => [
        key,
        this.add(key.startsWith('_') ? name + key : key, {}).$ref as string,
      ]),
    );
    const relink = (ref: string): string =>
      moved.get(ref.replace('#/$defs/', '')) ?? ref.replace(/^#/, COMPONENTS + name);
    for (const [key, ref] of moved)
      this.components[ref.slice(COMPONENTS.length)] = adoptSchema(
        ($defs as Schema)[key],
        relink,
      ) as Schema;
    return adoptSchema(root, relink) as Schema;
  }

  private freeName(wanted: string, variant: Variant): string {
    const plain = wanted.replace(/[^\w.-]/g, '_');
    const base = plain in this.components ? plain + variant : plain;
    let name = base;
    for (let count = 2; name in this.components; count++) name = `${base}${count}`;
    return name;
  }
}

/** One with no title has no name for a component, unless its references need one. */
function isInlined(jsonSchema: Readonly<Schema>): boolean {
  return jsonSchema.title === undefined && !JSON.stringify(jsonSchema).includes('"$ref"');
}

function scalarSchema({ kind, constraints }: BodyType): Schema {
  const { enum: allowed, min, max, integer, minLength, maxLength, pattern, format } = constraints;
  const source =
    typeof pattern === 'object'
      ? /[ims]/.test(pattern.flags)
        ? undefined
        : pattern.source
      : pattern;
  switch (kind) {
    case 'string':
      return withoutUndefined({
        type: 'string',
        enum: allowed,
        minLength,
        maxLength,
        pattern: source !== undefined && isPortable(source) ? source : undefined,
        format,
      });
    case 'number':
      return withoutUndefined({
        type: integer ? 'integer' : 'number',
        enum: allowed,
        minimum: bound(min),
        maximum: bound(max),
      });
    case 'boolean':
      return withoutUndefined({ type: 'boolean', enum: allowed });
    case 'date':
      return { type: 'string', format: format ?? 'date-time' };
    case 'bigint':
      return { type: 'string', pattern: '^[+-]?\\d+$' };
    case 'bytes':
      return { type: 'string', contentEncoding: 'base64' };
    default:
      return {};
  }
}

function bound(limit: number | bigint | undefined): number | undefined {
  return limit === undefined ? undefined : Number(limit);
}

/** All that a type's schema is made from. A model met again is given by its number, so that cycles end. */
function signatureOf(type: BodyType, met: BodyType[]): unknown {
  if (met.includes(type)) return met.indexOf(type);
  if (type.fields.length > 0 || type.item || type.values) met.push(type);
  if (type.jsonSchema) return type.jsonSchema;
  const fields = type.fields.map((field) => ({
    ...field,
    example: field.example === undefined ? undefined : plainExample(field.type, field.example),
    type: signatureOf(field.type, met),
  }));
  const { minLength, maxLength } = type.constraints;
  const parts = [type.item, type.values, ...(type.members?.values() ?? [])].map(
    (part) => part && signatureOf(part, met),
  );
  return [
    type.name,
    scalarSchema(type),
    minLength,
    maxLength,
    type.strict,
    type.xml,
    parts,
    fields,
  ];
}

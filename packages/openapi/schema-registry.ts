import type { BodyField, BodyType } from 'conneg';
import { effectiveNamespace, withoutUndefined, type Dictionary, type Namespace } from '#internal';
import { adoptSchema } from './adopt-schema';
import { plainExampleOf } from './sample-value';
import { scalarSchemaOf } from './scalar-schema';
import { fieldXmlOf, itemXmlOf, namespaceXmlOf, rootXmlOf } from './xml-objects';

/**
 * One model may need several schemas, for example because requests leave out its `readOnly` fields.
 * If its plain name is taken, a component gets this suffix: `User`, `UserInput`, `UserXml`.
 */
export type NameSuffix = '' | 'Input' | 'Xml';

const REF_PREFIX = '#/components/schemas/';

/** Makes the JSON Schemas of body types. Each model becomes a named component of the document. */
export class SchemaRegistry {
  /** The document's `components.schemas`. */
  readonly components: Record<string, Dictionary> = {};
  /** Types with the same signature share a component, whether in requests or in responses. */
  private readonly namesBySignature = new Map<string, string>();

  /** Adds a ready-made schema as a component, and returns a reference to it. */
  addComponent(preferredName: string, schema: Dictionary): Dictionary {
    const name = this.reserveName(preferredName, '');
    this.components[name] = schema;
    return { $ref: REF_PREFIX + name };
  }

  /** The schema of a whole body, with the name of its XML root element. */
  bodySchemaOf(type: BodyType, suffix: NameSuffix): Dictionary {
    return this.elementSchemaOf(type, suffix, rootXmlOf(type));
  }

  /** A parameter whose `text` option gives it a format of its own is just a string to OpenAPI. */
  parameterSchemaOf(type: BodyType): Dictionary {
    const { text = {} } = type;
    const hasDatePattern = text.date !== undefined && !type.item;
    const hasCustomFormat = 'parse' in text || text.separator !== undefined || hasDatePattern;
    return hasCustomFormat ? { type: 'string' } : this.schemaOf(type, 'Input');
  }

  /**
   * The schema of any type, which for a model is a reference. If the type is that of a field,
   * `field` and the XML `namespace` of its element decide what a list's items are called.
   */
  schemaOf(
    type: BodyType,
    suffix: NameSuffix,
    field?: BodyField,
    namespace: Namespace = {},
  ): Dictionary {
    const { jsonSchema, values, item } = type;
    if (jsonSchema && shouldInline(jsonSchema)) return this.adopt(jsonSchema, type.name);
    if (jsonSchema || type.kind === 'model') return { $ref: this.registerType(type, suffix) };
    if (values) return { type: 'object', additionalProperties: this.schemaOf(values, suffix) };
    if (!item) return scalarSchemaOf(type);

    const items = this.elementSchemaOf(item, suffix, itemXmlOf(type, item, field, namespace));
    const { minLength, maxLength } = type.constraints;
    return withoutUndefined({ type: 'array', items, minItems: minLength, maxItems: maxLength });
  }

  /** The type's schema with an `xml` object, unless its component already has the same one. */
  private elementSchemaOf(type: BodyType, suffix: NameSuffix, xml: Dictionary): Dictionary {
    const schema = this.schemaOf(type, suffix);
    const isModelRef = '$ref' in schema && type.kind === 'model';
    const isRedundant = isModelRef && JSON.stringify(xml) === JSON.stringify(rootXmlOf(type));
    return isRedundant ? schema : { ...schema, xml };
  }

  /** Adds a component for the type unless an equal one exists, and returns its `$ref`. */
  private registerType(type: BodyType, suffix: NameSuffix): string {
    const signature = JSON.stringify(signatureOf(type, []));
    const existingName = this.namesBySignature.get(signature);
    if (existingName !== undefined) return REF_PREFIX + existingName;

    // The name is registered before the fields are described, since they may lead back to the type.
    const name = this.reserveName(type.name, suffix);
    this.namesBySignature.set(signature, name);

    const schema = this.componentSchemaOf(type, name, suffix);
    const xml = {
      ...(schema.xml as object),
      name: type.xml?.name ?? type.name,
      ...namespaceXmlOf(effectiveNamespace(type.xml)),
    };
    this.components[name] = { ...schema, xml };
    return REF_PREFIX + name;
  }

  private componentSchemaOf(type: BodyType, name: string, suffix: NameSuffix): Dictionary {
    if (type.jsonSchema) return this.adopt(type.jsonSchema, name);
    if (type.members) return this.unionSchemaOf(type, suffix);
    return this.modelSchemaOf(type, suffix);
  }

  private unionSchemaOf({ members, discriminator }: BodyType, suffix: NameSuffix): Dictionary {
    const mapping = Array.from(members ?? [], ([discriminatorValue, member]) => {
      return [discriminatorValue, this.registerType(member, suffix)] as const;
    });
    return {
      oneOf: mapping.map(([, $ref]) => ({ $ref })),
      discriminator: { propertyName: discriminator, mapping: Object.fromEntries(mapping) },
    };
  }

  private modelSchemaOf({ fields, strict, xml }: BodyType, suffix: NameSuffix): Dictionary {
    const modelNamespace = effectiveNamespace(xml);
    const properties = Object.fromEntries(
      fields.map((field) => [field.name, this.fieldSchemaOf(field, suffix, modelNamespace)]),
    );
    const required = fields.filter((field) => !field.optional).map(({ name }) => name);

    return withoutUndefined({
      type: 'object',
      properties,
      required: required.length > 0 ? required : undefined,
      additionalProperties: strict ? false : undefined,
    });
  }

  private fieldSchemaOf(
    field: BodyField,
    suffix: NameSuffix,
    modelNamespace: Namespace,
  ): Dictionary {
    const fieldNamespace = effectiveNamespace(field.xml, modelNamespace);
    const typeSchema = this.schemaOf(field.type, suffix, field, fieldNamespace);
    const schema = field.nullable ? { anyOf: [typeSchema, { type: 'null' }] } : typeSchema;

    return withoutUndefined({
      ...schema,
      description: field.description,
      examples: field.example === undefined ? undefined : [plainExampleOf(field)],
      readOnly: field.readOnly || undefined,
      writeOnly: field.writeOnly || undefined,
      xml: fieldXmlOf(field, modelNamespace),
    });
  }

  /**
   * Adapts the JSON Schema of a Standard Schema, and moves its `$defs` into the components.
   * `ownerName` is the component that a reference to the schema's own root, `#`, comes to mean.
   */
  private adopt(jsonSchema: Readonly<Dictionary>, ownerName: string): Dictionary {
    const { $defs = {}, ...rootSchema } = jsonSchema;
    const definitions = $defs as Dictionary;

    const componentNames = new Map<string, string>();
    for (const key of Object.keys(definitions)) {
      // A generated key, such as zod's `__schema0`, says nothing without its owner's name.
      const preferredName = key.startsWith('_') ? ownerName + key : key;
      componentNames.set(key, this.reserveName(preferredName, ''));
    }

    const rewriteRef = (ref: string): string => {
      const name = componentNames.get(ref.replace('#/$defs/', ''));
      return name === undefined ? ref.replace(/^#/, REF_PREFIX + ownerName) : REF_PREFIX + name;
    };
    for (const [key, name] of componentNames) {
      this.components[name] = adoptSchema(definitions[key], rewriteRef) as Dictionary;
    }
    return adoptSchema(rootSchema, rewriteRef) as Dictionary;
  }

  /**
   * Finds a free component name, and holds it with an empty schema. It tries `User`, then the name
   * with the suffix, `UserInput`, and then `UserInput2` and so on.
   */
  private reserveName(preferredName: string, suffix: NameSuffix): string {
    const validName = preferredName.replace(/[^\w.-]/g, '_');
    const baseName = validName in this.components ? validName + suffix : validName;

    let name = baseName;
    for (let number = 2; name in this.components; number++) name = `${baseName}${number}`;

    this.components[name] = {};
    return name;
  }
}

/** A schema with no title has no good name for a component. It gets one only for its references. */
function shouldInline(jsonSchema: Readonly<Dictionary>): boolean {
  return jsonSchema.title === undefined && !JSON.stringify(jsonSchema).includes('"$ref"');
}

/**
 * Everything that a type's schema is made from, as data that can be compared as JSON. A type that
 * was visited before is given by its index, so that cycles end.
 */
function signatureOf(type: BodyType, visited: BodyType[]): unknown {
  if (visited.includes(type)) return visited.indexOf(type);

  const hasParts = type.fields.length > 0 || type.item !== undefined || type.values !== undefined;
  if (hasParts) visited.push(type);
  if (type.jsonSchema) return type.jsonSchema;

  const fields = type.fields.map((field) => ({
    ...field,
    example: plainExampleOf(field),
    type: signatureOf(field.type, visited),
  }));
  const partTypes = [type.item, type.values, ...(type.members?.values() ?? [])];
  const parts = partTypes.map((part) => (part ? signatureOf(part, visited) : undefined));

  const { name, strict, xml } = type;
  const { minLength, maxLength } = type.constraints;
  return [name, scalarSchemaOf(type), minLength, maxLength, strict, xml, parts, fields];
}

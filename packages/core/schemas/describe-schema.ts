import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { types } from 'node:util';
import type { BodyType, Direction } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import {
  NO_CLASS,
  tie,
  type Description,
  type FieldDescription,
  type MixedDescription,
  type SchemaDescription,
} from '../descriptions/description';

/** The JSON Schema keywords that decide a value's shape. The schema itself checks the rest. */
interface Node {
  $ref?: string;
  type?: string | string[];
  title?: string;
  description?: string;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Node[];
  oneOf?: Node[];
  allOf?: Node[];
  items?: Node;
  prefixItems?: Node[];
  properties?: Record<string, Node>;
  required?: string[];
  additionalProperties?: unknown;
  readOnly?: boolean;
  writeOnly?: boolean;
  [NATIVE]?: 'date' | 'bigint';
}

const NATIVE = 'x-native';
const ANYTHING: Node = {};

/** zod has no JSON Schema for a Date or a BigInt. Given one here, they travel as text, like our own. */
const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: { zodSchema: { _zod: { def: { type: string } } }; jsonSchema: object }): void {
    const { type } = zodSchema._zod.def;
    if (type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time', [NATIVE]: type });
    if (type === 'bigint') Object.assign(jsonSchema, { type: 'string', pattern: '^-?\\d+$', [NATIVE]: type });
  },
};

export function isStandardSchema(ref: unknown): ref is StandardSchemaV1 {
  return (typeof ref === 'object' || typeof ref === 'function') && ref !== null && '~standard' in ref;
}

/** A request has the shape of the schema's input, and a response that of its output. */
export function describeSchema(
  schema: StandardSchemaV1,
  direction: Direction,
): Pick<SchemaDescription, 'name' | 'schema' | 'jsonSchema' | 'shape'> {
  const standard = schema['~standard'] as StandardSchemaV1.Props & Partial<StandardJSONSchemaV1.Props>;
  if (!standard.jsonSchema) {
    throw new Error(
      `this ${standard.vendor} schema offers no JSON Schema (Standard JSON Schema), so its fields are unknown`,
    );
  }
  if (types.isAsyncFunction(standard.validate))
    throw new Error('the schema is asynchronous, but validation is synchronous');
  const root = standard.jsonSchema[direction === 'request' ? 'input' : 'output']({
    target: 'draft-2020-12',
    libraryOptions: standard.vendor === 'zod' ? ZOD_OPTIONS : undefined,
  });
  const shape = new SchemaShapes(root, direction).typeOf([root]);
  const jsonSchema = JSON.parse(
    JSON.stringify(root, (key, value: unknown) => (key === NATIVE ? undefined : value)),
  ) as typeof root;
  return { name: shape.name, schema, jsonSchema, shape };
}

const KINDS: Record<string, BodyType['kind'] | undefined> = {
  string: 'string',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  array: 'list',
  object: 'model',
};

class SchemaShapes {
  private readonly made = new Map<string, Description>();
  private readonly options = new Map<Node, Node[]>();
  private readonly ids = new Map<Node, number>();

  constructor(
    private readonly root: Node,
    private readonly direction: Direction,
  ) {}

  /** The one shape that holds any of `nodes`. A union of objects has all their fields; mixed kinds give `any`. */
  typeOf(nodes: Node[]): Description {
    const options = nodes.flatMap((node) => this.optionsOf(node)).filter((node) => node.type !== 'null');
    const key = options.map((node) => this.idOf(node)).join();
    const known = this.made.get(key);
    if (known) return known;
    const kinds = new Set(options.map(kindOf));
    const kind = kinds.size === 1 ? ([...kinds][0] ?? 'any') : 'any';
    const identity = {
      name: nodes[0]?.title ?? options[0]?.title ?? 'Item',
      direction: this.direction,
      declared: undefined,
    };
    const remember = (type: Description): void => void this.made.set(key, type);
    if (kind === 'model') {
      const otherKeys = options.some((node) => node.additionalProperties !== undefined) ? 'pass' : 'ignore';
      return tie({ ...identity, ...NO_CLASS, kind, otherKeys }, remember, () => ({ fields: this.fieldsOf(options) }));
    }
    if (kind === 'list') {
      return tie({ ...identity, ...NO_CLASS, kind, constraints: {}, streamed: false }, remember, () => {
        const items = options.map((node) => node.items ?? {});
        const item = this.typeOf(items);
        return {
          name: identity.name === 'Item' ? `${item.name}List` : identity.name,
          item,
          keepsNull: this.isNullable(items),
        };
      });
    }
    if (kind !== 'any') return { ...identity, kind: 'scalar', scalar: kind, constraints: constraintsOf(options) };
    if (!options.every((node) => node.type)) return { ...identity, kind: 'untyped' };
    return tie({ ...identity, kind: 'mixed' }, remember, () => this.partsOf(options));
  }

  private partsOf(options: Node[]): Pick<MixedDescription, 'model' | 'values' | 'items'> {
    const typeOfAny = (nodes: Node[]): Description | undefined => (nodes.length > 0 ? this.typeOf(nodes) : undefined);
    const records = options.filter(isRecordNode);
    const objects = options.filter((node) => node.type === 'object' && !isRecordNode(node));
    const lists = options.filter((node) => node.type === 'array');
    const length = Math.max(0, ...lists.map((node) => node.prefixItems?.length ?? 0)) + 1;
    return {
      // Of a union with both, nothing tells which one a value is.
      model: typeOfAny(records.length > 0 ? [] : objects),
      values: typeOfAny(
        objects.length > 0 ? [] : records.map((node) => (node.additionalProperties as Node | undefined) ?? ANYTHING),
      ),
      items: Array.from({ length }, (_, index) =>
        this.typeOf(lists.flatMap((node) => node.prefixItems?.[index] ?? (node.items || []))),
      ),
    };
  }

  private fieldsOf(objects: Node[]): FieldDescription[] {
    const names = new Set(objects.flatMap((node) => Object.keys(node.properties ?? {})));
    names.delete('__proto__');
    const fields = [...names].map((name): FieldDescription => {
      const nodes = objects.flatMap(({ properties = {} }) =>
        Object.hasOwn(properties, name) ? [properties[name] ?? {}] : [],
      );
      return {
        name,
        property: name,
        aliases: [],
        type: this.typeOf(nodes),
        optional: !objects.every((node) => node.required?.includes(name)),
        nullable: this.isNullable(nodes),
        readOnly: false,
        writeOnly: nodes.some((node) => node.writeOnly),
        description: nodes[0]?.description,
        xml: {},
      };
    });
    return fields.filter((field) => this.direction === 'request' || !field.writeOnly);
  }

  private isNullable(nodes: Node[]): boolean {
    return nodes.flatMap((node) => this.optionsOf(node)).some((node) => node.type === 'null');
  }

  /** The alternatives that a node allows, each with one type. */
  private optionsOf(node: Node): Node[] {
    if (!this.options.has(node)) {
      this.options.set(node, []);
      this.options.set(node, this.expand(node));
    }
    return this.options.get(node) ?? [];
  }

  private expand(node: Node): Node[] {
    if (typeof node !== 'object') return [{}];
    if (node.$ref) return this.optionsOf(this.follow(node.$ref));
    const union = node.anyOf ?? node.oneOf;
    if (union) return union.flatMap((option) => this.optionsOf(option));
    if (node.allOf && !node.type) return [intersect(node.allOf.flatMap((part) => this.optionsOf(part)))];
    if (Array.isArray(node.type)) return node.type.map((type) => ({ ...node, type }));
    const values = 'const' in node ? [node.const] : node.enum;
    return node.type || !values ? [node] : values.map((value) => ({ type: value === null ? 'null' : typeof value }));
  }

  private follow(pointer: string): Node {
    const steps = pointer.split('/').slice(1);
    const found = steps.reduce<unknown>(
      (node, step) => (node as Record<string, unknown> | undefined)?.[step.replaceAll('~1', '/').replaceAll('~0', '~')],
      this.root,
    );
    return found ?? {};
  }

  private idOf(node: Node): number | undefined {
    if (!this.ids.has(node)) this.ids.set(node, this.ids.size);
    return this.ids.get(node);
  }
}

/** A record with free keys and a tuple have no counterpart among our kinds. */
function kindOf(node: Node): BodyType['kind'] {
  if (isRecordNode(node) || node.prefixItems) return 'any';
  return node[NATIVE] ?? KINDS[node.type as string] ?? 'any';
}

function isRecordNode({ type, properties, additionalProperties }: Node): boolean {
  return type === 'object' && (!properties || (Object.keys(properties).length === 0 && Boolean(additionalProperties)));
}

function intersect(parts: Node[]): Node {
  if (!parts.every((part) => part.properties)) return parts.find((part) => part.type) ?? {};
  return {
    type: 'object',
    properties: Object.fromEntries(parts.flatMap((part) => Object.entries(part.properties ?? {}))),
    required: parts.flatMap((part) => part.required ?? []),
  };
}

function constraintsOf(options: Node[]): Constraints {
  if (options.every((node) => node.type === 'integer')) return { integer: true };
  return options.every((node) => 'format' in node && node.format === 'date') ? { format: 'date' } : {};
}

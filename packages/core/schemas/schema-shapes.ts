import type { Direction } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import {
  NO_CLASS,
  defineCyclic,
  type Description,
  type FieldDescription,
  type DescriptionBase,
  type Scalar,
} from '../descriptions/description';
import { checkTableOptions, withTextFormat } from '../descriptions/text-format';
import { wireKindOf } from '../descriptions/wire-kind';
import { checkXmlClaims } from '../descriptions/xml-rules';
import { hasFlag } from './access';
import { allowedBy, type Alternatives } from './alternatives';
import { boundsOf, keysOf } from './bounds';
import {
  ANYTHING,
  elementsOf,
  isRecordNode,
  metadataOf,
  NATIVE,
  propertyOf,
  type SchemaNode,
} from './schema-node';
import { xmlOfArray, xmlOfObject, xmlOfProperty } from './xml-metadata';

type Family = Scalar | 'list' | 'tuple' | 'model' | 'map' | 'untyped' | 'undefined';

const FAMILIES: Record<string, Family | undefined> = {
  string: 'string',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  array: 'list',
  object: 'model',
  date: 'date',
  bigint: 'bigint',
  undefined: 'undefined',
};

export interface ShapeContext {
  readonly direction: Direction;
  readonly alternatives: Alternatives;
  /** The values that only the schema's other side describes, each with the keys that it keeps from travelling. */
  readonly undescribed: ReadonlyMap<SchemaNode, ReadonlySet<string>>;
  /** Objects are given the keys that they don't declare too. */
  readonly passesOtherKeys: boolean;
}

/** Turns the nodes of one JSON Schema into descriptions. */
export class SchemaShapes {
  /** The read-only keys that are read all the same, because the schema would refuse a body without them. */
  readonly requiredReadOnly = new Set<string>();
  /** Whether any value that travels can't be described. */
  hasUndescribed = false;
  /** Why some metadata under the name of one of our options is not used. */
  readonly ignoredMetadata = new Set<string>();
  private readonly made = new Map<string, Description>();

  constructor(private readonly context: ShapeContext) {}

  /** The description of the values that fit any of `nodes`. */
  describe(nodes: readonly SchemaNode[]): Description {
    const type = this.describeData(nodes);
    const text = metadataOf(nodes, 'text');
    // Of a union, each branch has its own.
    if (!text || type.kind === 'untaggedUnion') return type;
    return this.unlessForeign(() => withTextFormat(type, text, type.declared)) ?? type;
  }

  /** Metadata that is no valid option may be the app's own, so it doesn't fail the start-up. */
  private unlessForeign<T>(use: () => T): T | undefined {
    try {
      return use();
    } catch (error) {
      this.ignoredMetadata.add((error as Error).message);
      return undefined;
    }
  }

  private describeData(nodes: readonly SchemaNode[]): Description {
    const options = this.context.alternatives.of(...nodes).filter(({ type }) => type !== 'null');
    const name = nodes[0]?.title ?? options[0]?.title ?? 'Item';
    const families = new Set(options.map(familyOf));
    const [family = 'untyped'] = families;
    const isOne =
      families.size <= 1 && (options.length <= 1 || !['model', 'tuple'].includes(family));
    return isOne ? this.asOne(family, options, name) : this.choice(options, name);
  }

  isNullable(nodes: readonly SchemaNode[]): boolean {
    return this.context.alternatives.of(...nodes).some(({ type }) => type === 'null');
  }

  private make<const Head extends { kind: Description['kind']; name: string }, Rest extends object>(
    head: Head,
    options: readonly SchemaNode[],
    rest: () => Rest,
  ): Readonly<Head & DescriptionBase & Rest> | Description {
    const key = head.kind + this.context.alternatives.keyOf(options);
    const identity = { direction: this.context.direction, declared: undefined };
    return (
      this.made.get(key) ??
      defineCyclic({ ...identity, ...head }, (type) => this.made.set(key, type), rest)
    );
  }

  /** One description that has room for all of `options`. */
  private asOne(family: Family, options: readonly SchemaNode[], name: string): Description {
    const elements = family === 'list' || family === 'map' ? options.flatMap(elementsOf) : [];
    // Only a whole body comes here with these. A field that has them is not written at all.
    if (
      this.context.direction === 'response' &&
      elements.some((node) => hasFlag(node, 'writeOnly'))
    ) {
      return this.describe([
        family === 'list' ? { type: 'array', prefixItems: [] } : { type: 'object', properties: {} },
      ]);
    }
    switch (family) {
      case 'model':
        return this.model(options, name);
      case 'list':
        return this.list(options, name);
      case 'tuple':
        return this.tuple(options, name);
      case 'map':
        return this.make({ kind: 'map', name, keepsNull: true }, options, () => ({
          values: this.describe(options.flatMap(valuesOf)),
          hasKey: options.every(keysOf)
            ? anyOf(options.flatMap((node) => keysOf(node) ?? []))
            : undefined,
        }));
      case 'untyped':
      case 'undefined':
        return this.untyped(options, name);
      default:
        return this.make({ kind: 'scalar', name, scalar: family }, options, () => ({
          ...scalarRules(options),
          declared: family === 'string' ? { ref: String, constraints: {} } : undefined,
          isWithinBounds: anyOf(options.map(boundsOf)),
        }));
    }
  }

  private untyped(options: readonly SchemaNode[], name: string): Description {
    const { undescribed } = this.context;
    this.hasUndescribed ||= options.some(
      (node) => node[NATIVE] === 'opaque' || undescribed.has(node),
    );
    const excludedKeys = new Set(options.flatMap((node) => [...(undescribed.get(node) ?? [])]));
    return this.make({ kind: 'untyped', name }, options, () => ({
      excludedKeys,
      declared: { ref: Object, constraints: {} },
    }));
  }

  private list(options: readonly SchemaNode[], name: string): Description {
    return this.make(
      { kind: 'list', name, ...NO_CLASS, constraints: {}, streamed: false },
      options,
      () => {
        const items = options.flatMap(valuesOf);
        const item = this.describe(items);
        return {
          name: name === 'Item' ? `${item.name}List` : name,
          item,
          keepsNull: this.isNullable(items),
          xml: this.unlessForeign(() => xmlOfArray(options, items, item)),
        };
      },
    );
  }

  private tuple(options: readonly SchemaNode[], name: string): Description {
    return this.make({ kind: 'tuple', name }, options, () => {
      const restOf = (node: SchemaNode): SchemaNode[] =>
        node.prefixItems ? elementsOf(node) : valuesOf(node);
      const length = Math.max(...options.map((node) => node.prefixItems?.length ?? 0));
      const items = Array.from({ length }, (_, index) => {
        const nodes = options.flatMap((node) => node.prefixItems?.[index] ?? restOf(node));
        const hidden =
          this.context.direction === 'response' && nodes.some((node) => hasFlag(node, 'writeOnly'));
        return hidden ? undefined : this.describe(nodes);
      });
      const rest = options.flatMap(restOf);
      return { items, rest: rest.length > 0 ? this.describe(rest) : undefined };
    });
  }

  private choice(options: readonly SchemaNode[], name: string): Description {
    const onlyModels = options.every((node) => familyOf(node) === 'model');
    return this.make({ kind: 'untaggedUnion', name, onlyModels }, options, () => {
      const objects = options.filter(({ type }) => type === 'object');
      const lists = options.filter(({ type }) => type === 'array');
      return {
        branches: options
          .filter((node) => familyOf(node) !== 'undefined')
          .map((node) => this.describe([node])),
        anyObject: objects.length > 0 ? this.model(objects, name) : undefined,
        anyList: lists.length > 0 ? this.tuple(lists, name) : undefined,
      };
    });
  }

  private model(objects: readonly SchemaNode[], name: string): Description {
    return this.make({ kind: 'model', name, ...NO_CLASS }, objects, () => {
      const names = new Set(objects.flatMap((node) => Object.keys(node.properties ?? {})));
      names.delete('__proto__');
      const excludedNames = [...names].filter((each) => this.isWithheld(objects, each));
      const others = objects.flatMap((node) =>
        isRecordNode(node) ? valuesOf(node) : elementsOf(node),
      );
      const isRequest = this.context.direction === 'request';
      const judged =
        this.context.passesOtherKeys ||
        objects.some((node) => isRecordNode(node) || node.additionalProperties !== undefined);
      const fields = [...names]
        .filter((each) => !excludedNames.includes(each))
        .map((each) => this.field(objects, each));
      const xml = this.unlessForeign(() => xmlOfObject(objects));
      // The branches of a union may each claim the same.
      if (objects.length === 1) checkXmlClaims(name, fields, xml);
      return {
        fields,
        xml,
        excludedNames,
        unknownKeys: judged ? ('pass' as const) : ('ignore' as const),
        rest: isRequest && others.length > 0 ? this.describe(others) : undefined,
      };
    });
  }

  private isWithheld(objects: readonly SchemaNode[], name: string): boolean {
    const nodes = objects.flatMap((node) => propertyOf(node, name) ?? []);
    if (this.context.direction === 'response') {
      const holdsNothing = this.context.alternatives
        .of(...nodes)
        .every((node) => familyOf(node) === 'undefined');
      return holdsNothing || nodes.some((node) => hasFlag(node, 'writeOnly'));
    }
    if (!nodes.some((node) => hasFlag(node, 'readOnly'))) return false;
    const required = objects.some(
      (node) =>
        node.required?.includes(name) && hasFlag(propertyOf(node, name) ?? ANYTHING, 'readOnly'),
    );
    if (required) this.requiredReadOnly.add(name);
    return !required;
  }

  private field(objects: readonly SchemaNode[], name: string): FieldDescription {
    const nodes = objects.flatMap(
      (node) => propertyOf(node, name) ?? (isRecordNode(node) ? valuesOf(node) : []),
    );
    const type = this.describe(nodes);
    const options = this.context.alternatives.of(...nodes);
    const optional =
      !objects.every((node) => node.required?.includes(name)) ||
      options.some((node) => familyOf(node) === 'undefined');
    const nullable = this.isNullable(nodes);
    const given = metadataOf(nodes, 'table');
    const table = given && this.unlessForeign(() => checkTableOptions(given));
    return {
      name,
      property: name,
      aliases: [],
      type,
      optional,
      nullable,
      readOnly: false,
      writeOnly: nodes.some((node) => hasFlag(node, 'writeOnly')),
      description: nodes[0]?.description,
      ...(table && { table }),
      xml: this.unlessForeign(() => xmlOfProperty(name, nodes, type)) ?? {},
      keepsNull:
        nullable ||
        options.some((node) => familyOf(node) === 'untyped') ||
        (!optional && wireKindOf(type) === 'any'),
    };
  }
}

function anyOf<T>(tests: readonly ((value: T) => boolean)[]): (value: T) => boolean {
  return (value) => tests.some((test) => test(value));
}

function familyOf(node: SchemaNode): Family {
  if (isRecordNode(node)) return 'map';
  if (node.prefixItems) return 'tuple';
  return FAMILIES[node[NATIVE] ?? ''] ?? FAMILIES[node.type?.toString() ?? ''] ?? 'untyped';
}

/** The nodes of a list's items or a record's values, which are anything where it names none. */
function valuesOf(node: SchemaNode): SchemaNode[] {
  const elements = elementsOf(node);
  return elements.length > 0 ? elements : [ANYTHING];
}

function scalarRules(options: readonly SchemaNode[]): {
  constraints: Constraints;
  allowed: unknown[] | undefined;
} {
  const allowed = options.every(allowedBy)
    ? options.flatMap((node) => allowedBy(node) ?? [])
    : undefined;
  if (options.every(({ type }) => type === 'integer'))
    return { constraints: { integer: true }, allowed };
  return {
    constraints: options.every(({ format }) => format === 'date') ? { format: 'date' } : {},
    allowed,
  };
}

import type { BodyType } from 'conneg';

type Constraints = BodyType['constraints'];

const TEXTS: Record<string, string> = {
  date: '2024-01-31',
  'date-time': '2024-01-31T00:00:00Z',
  email: 'ada@example.org',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  uri: 'https://example.org/',
};

/** A field's `example` as JSON shows it. It may be given as the handler's value, or in that form already. */
export function plainExample(type: BodyType, example: unknown): unknown {
  try {
    return type.toPlain(example);
  } catch {
    return example;
  }
}

/** What a Standard Schema's JSON Schema says of a value, since its type has no constraints. */
interface Hints {
  readonly properties?: Readonly<Record<string, Hints>>;
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, Hints>>;
  readonly items?: Hints;
  readonly anyOf?: readonly Hints[];
  readonly examples?: readonly unknown[];
  readonly const?: string;
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly format?: Constraints['format'];
}

/** A value to show a format by. It meets the simpler constraints, but no `pattern`. */
export function sampleValue(
  type: BodyType,
  name = 'text',
  enclosing: readonly BodyType[] = [],
  given?: Hints,
): unknown {
  const inside = [...enclosing, type];
  const isNew = (part: BodyType): boolean => !inside.includes(part);
  const definitions = (
    inside.findLast(({ jsonSchema }) => jsonSchema)?.jsonSchema as Hints | undefined
  )?.$defs;
  const own =
    (type.jsonSchema as Hints | undefined) ??
    definitions?.[given?.$ref?.split('/').at(-1) ?? ''] ??
    given;
  const hints = own?.anyOf?.[0] ?? own;
  if (type.members) return sampleValue([...type.members.values()][0] as BodyType, name, inside);
  if (type.values) return isNew(type.values) ? { key: sampleValue(type.values, name, inside) } : {};
  if (type.item) {
    const length = Math.min(Math.max(type.constraints.minLength ?? 1, 1), 10);
    return isNew(type.item)
      ? Array<unknown>(length).fill(sampleValue(type.item, name, inside, hints?.items))
      : [];
  }
  if (type.kind === 'any') return { key: 'value' };
  if (type.kind !== 'model')
    return ownValue(
      type,
      own?.examples?.[0] ??
        singleValue(type.kind, { ...constraintsIn(hints), ...type.constraints }, name),
    );
  const fields = type.fields.filter((field) => isNew(field.type));
  return Object.fromEntries(
    fields.map((field) => [
      field.property,
      field.example === undefined
        ? sampleValue(field.type, field.name, inside, hints?.properties?.[field.name])
        : ownValue(field.type, plainExample(field.type, field.example)),
    ]),
  );
}

function constraintsIn(hints: Hints = {}): Constraints {
  const { minimum, exclusiveMinimum, maximum, minLength, maxLength, format } = hints;
  const least = exclusiveMinimum === undefined ? minimum : exclusiveMinimum + 1;
  const number = Math.min(Math.max(least ?? 1, 1), maximum ?? Infinity);
  return {
    enum: hints.const === undefined ? hints.enum : [hints.const],
    min: least === undefined && maximum === undefined ? undefined : number,
    minLength,
    maxLength,
    format,
  };
}

/** A custom type has a value of its own for that on the wire. */
function ownValue(type: BodyType, wire: unknown): unknown {
  try {
    return type.jsonSchema ? wire : type.fromPlain(wire);
  } catch {
    return wire;
  }
}

function singleValue(kind: BodyType['kind'], constraints: Constraints, name: string): unknown {
  const { enum: allowed, min, max, minLength = 0, maxLength, format } = constraints;
  if (allowed) return allowed[0];
  switch (kind) {
    case 'number':
      return Number(min ?? max ?? 1);
    case 'bigint':
      return BigInt(min ?? max ?? 1);
    case 'boolean':
      return true;
    case 'date':
      return new Date('2024-01-31');
    case 'bytes':
      return new Uint8Array(Math.min(minLength, 64));
    default:
      return (format && TEXTS[format]) ?? `my ${name}`.padEnd(minLength, 'x').slice(0, maxLength);
  }
}

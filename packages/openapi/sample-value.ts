import type { BodyType } from 'conneg';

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

/** A value to show a format by. It meets the simpler constraints, but no `pattern`. */
export function sampleValue(type: BodyType, name = 'text', enclosing: readonly BodyType[] = []): unknown {
  const inside = [...enclosing, type];
  const isNew = (part: BodyType): boolean => !inside.includes(part);
  if (type.members) return sampleValue([...type.members.values()][0] as BodyType, name, inside);
  if (type.values) return isNew(type.values) ? { key: sampleValue(type.values, name, inside) } : {};
  if (type.item) return isNew(type.item) ? [sampleValue(type.item, name, inside)] : [];
  if (type.kind === 'any') return { key: 'value' };
  if (type.kind !== 'model') return ownValue(type, singleValue(type, name));
  const fields = type.fields.filter((field) => isNew(field.type));
  return Object.fromEntries(
    fields.map((field) => [
      field.property,
      field.example === undefined
        ? sampleValue(field.type, field.name, inside)
        : ownValue(field.type, plainExample(field.type, field.example)),
    ]),
  );
}

/** A custom type has a value of its own for that on the wire. */
function ownValue(type: BodyType, wire: unknown): unknown {
  try {
    return type.jsonSchema ? wire : type.fromPlain(wire);
  } catch {
    return wire;
  }
}

function singleValue({ kind, constraints }: BodyType, name: string): unknown {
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
      return format ? TEXTS[format] : `my ${name}`.padEnd(minLength, 'x').slice(0, maxLength);
  }
}

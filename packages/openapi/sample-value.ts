import type { BodyType } from 'conneg';

/** A value to show a format by. It meets the simpler constraints, but no `pattern`. */
export function sampleValue(type: BodyType, name = 'text', enclosing: readonly BodyType[] = []): unknown {
  const { enum: allowed, min, max, minLength = 0, maxLength, format } = type.constraints;
  if (allowed) return allowed[0];
  const inside = [...enclosing, type];
  switch (type.kind) {
    case 'string':
      if (format) return format === 'date' ? '2024-01-31' : '2024-01-31T00:00:00Z';
      return `my ${name}`.padEnd(minLength, 'x').slice(0, maxLength);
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
    case 'list':
      return type.item && !inside.includes(type.item) ? [sampleValue(type.item, name, inside)] : [];
    case 'model':
      return Object.fromEntries(
        type.fields
          .filter((field) => !inside.includes(field.type))
          .map((field) => [field.property, sampleValue(field.type, field.name, inside)]),
      );
    case 'any':
      return { key: 'value' };
  }
}

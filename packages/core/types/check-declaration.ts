import type { BodyType, Constraints } from './body-type';

const APPLIES_TO: Record<keyof Constraints, readonly BodyType['kind'][]> = {
  enum: ['string', 'number', 'boolean'],
  min: ['number', 'bigint'],
  max: ['number', 'bigint'],
  integer: ['number'],
  minLength: ['string', 'bytes'],
  maxLength: ['string', 'bytes'],
  pattern: ['string'],
  format: ['date', 'string'],
};

const HINTS: Record<string, string | undefined> = {
  required: '; a field that may be absent is optional: true',
  optional: '; a parameter that may be absent is required: false',
};

/** A list's own constraints, and those of its items. */
export function splitConstraints(constraints: Constraints): [Constraints, Constraints] {
  const entries = Object.entries(constraints);
  return [
    Object.fromEntries(entries.filter(([name]) => name.endsWith('Length'))),
    Object.fromEntries(entries.filter(([name]) => !name.endsWith('Length'))),
  ];
}

/** A constraint that would check nothing is a mistake. */
export function checkConstraints(type: BodyType, constraints: Constraints): void {
  for (const [name, value] of Object.entries(constraints)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(APPLIES_TO, name)) throw new Error(`there is no option "${name}"${HINTS[name] ?? ''}`);
    if (type.jsonSchema) throw new Error(`"${name}" doesn't apply to a schema; put the rule in the schema`);
    if (type.kind !== 'list' && !APPLIES_TO[name as keyof Constraints].includes(type.kind)) {
      throw new Error(`"${name}" doesn't apply to ${type.name}`);
    }
  }
  if (constraints.enum && !Array.isArray(constraints.enum)) {
    throw new Error('"enum" takes an array; for a TypeScript enum of strings, write Object.values(TheEnum)');
  }
  if (![undefined, 'date', 'date-time'].includes(constraints.format)) {
    throw new Error(`"format" is 'date' or 'date-time'; check other text with "pattern"`);
  }
  if (typeof constraints.pattern === 'string') new RegExp(constraints.pattern, 'u');
}

export function checkFieldNames(type: BodyType): void {
  const owners = new Map<string, string>();
  for (const field of type.fields) {
    for (const name of new Set([field.name, ...field.aliases])) {
      if (name === '' || name === '__proto__')
        throw new Error(`${type.name}.${field.property} can't be named "${name}"`);
      const owner = owners.get(name);
      if (owner) throw new Error(`${type.name}.${owner} and ${type.name}.${field.property} are both named "${name}"`);
      owners.set(name, field.property);
    }
  }
}

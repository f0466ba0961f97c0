import type { BodyType } from '../declarations/body-type';
import type { Constraints } from '../declarations/constraints';
import type { Description, FieldDescription } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';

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
export function checkConstraints(type: Description, constraints: Constraints): void {
  for (const [name, value] of Object.entries(constraints)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(APPLIES_TO, name))
      throw new Error(`there is no option "${name}"${HINTS[name] ?? ''}`);
    if (type.kind === 'schema')
      throw new Error(`"${name}" doesn't apply to a schema; put the rule in the schema`);
    if (type.kind !== 'list' && !APPLIES_TO[name as keyof Constraints].includes(wireKindOf(type))) {
      throw new Error(`"${name}" doesn't apply to ${type.name}`);
    }
  }
  if (constraints.enum && !Array.isArray(constraints.enum)) {
    throw new Error(
      '"enum" takes an array; for a TypeScript enum of strings, write Object.values(TheEnum)',
    );
  }
  if (constraints.format !== undefined) checkFormat(type, constraints.format);
  if (typeof constraints.pattern === 'string') new RegExp(constraints.pattern, 'u');
}

function checkFormat(type: Description, format: string): void {
  if (format === 'date' || format === 'date-time') return;
  if (!['email', 'uuid', 'uri'].includes(format)) {
    throw new Error(
      `"format" is 'date', 'date-time', 'email', 'uuid' or 'uri'; check other text with "pattern"`,
    );
  }
  if (type.kind !== 'list' && wireKindOf(type) !== 'string')
    throw new Error(`the format '${format}' doesn't apply to ${type.name}`);
}

export function checkFieldNames(model: string, fields: readonly FieldDescription[]): void {
  const owners = new Map<string, string>();
  for (const field of fields) {
    for (const name of new Set([field.name, ...field.aliases])) {
      if (name === '' || name === '__proto__')
        throw new Error(`${model}.${field.property} can't be named "${name}"`);
      const owner = owners.get(name);
      if (owner)
        throw new Error(
          `${model}.${owner} and ${model}.${field.property} are both named "${name}"`,
        );
      owners.set(name, field.property);
    }
  }
}

export function checkColumns(model: string, fields: readonly FieldDescription[]): void {
  const claims = fields.flatMap(({ property, name, table }) => [
    { property, claim: `the heading "${table?.label ?? name}"` },
    ...(table?.column ? [{ property, claim: `the column ${table.column}` }] : []),
  ]);
  for (const { property, claim } of claims) {
    const first = claims.find((each) => each.claim === claim)?.property;
    if (first !== property)
      throw new Error(`${model}.${first} and ${model}.${property} both have ${claim}`);
  }
}

/** The members of a `oneOf` share the column of a field that they both have. */
export function checkSharedColumns({ name, fields, members }: BodyType): void {
  for (const field of [...(members?.values() ?? [])].flatMap((member) => member.fields.slice(1))) {
    const { table } = fields.find((each) => each.name === field.name) ?? {};
    if (table?.label !== field.table?.label || table?.column !== field.table?.column)
      throw new Error(
        `the members of ${name} share the column of "${field.name}", so they need the same table option`,
      );
  }
}

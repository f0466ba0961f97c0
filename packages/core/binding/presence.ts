// When a field counts as absent. Classes and schemas share these rules.
import type { Description, FieldDescription } from '../descriptions/description';
import { unwrap } from '../descriptions/wire-kind';
import type { Binding } from './binding';

/** Whether blank text is a value of this type. For any other, it is how a text format leaves the value out. */
export function holdsBlank(given: Description): boolean {
  if (given.kind === 'schema') return holdsBlank(given.shape);
  if (given.kind === 'formatted' && (given.text.separator ?? given.text.unit ?? given.text.date))
    return given.text.separator !== undefined;
  const type = unwrap(given);
  if (type.kind === 'untaggedUnion') return type.branches.some(holdsBlank);
  if (type.kind !== 'scalar') return type.kind === 'untyped';
  return (
    type.scalar === 'bytes' || (type.scalar === 'string' && type.constraints.format === undefined)
  );
}

export function isBlank(data: unknown, { dialect }: Binding): boolean {
  return dialect !== undefined && typeof data === 'string' && data.trim() === '';
}

/** Prepares the step that turns a blank into what it stands for. */
export function blankReader(
  field: FieldDescription,
  optional = field.optional,
): (data: unknown, binding: Binding) => unknown {
  if (holdsBlank(field.type)) return (data) => data;
  const blank = field.nullable && !optional ? null : undefined;
  return (data, binding) => (isBlank(data, binding) ? blank : data);
}

// When a field counts as absent or as null. Classes and schemas share these rules.
import type { Description, FieldDescription } from '../descriptions/description';
import { wireKindOf } from '../descriptions/wire-kind';
import type { Binding } from './binding';

/** Whether blank text is a value of this type. For any other, it is how a text format leaves the value out. */
export function holdsBlank(type: Description): boolean {
  if (type.kind === 'schema') return holdsBlank(type.shape);
  const kind = wireKindOf(type);
  if (type.kind === 'scalar' && kind === 'string') return type.constraints.format === undefined;
  return kind === 'any' || kind === 'bytes';
}

/** Whether `null` is a value of the field. Otherwise it means that the field is absent. */
export function keepsNull({ nullable, optional, type }: FieldDescription): boolean {
  return nullable || (wireKindOf(type) === 'any' && !optional);
}

/** Prepares the step that turns a blank into what it stands for. */
export function blankReader(field: FieldDescription): (data: unknown, binding: Binding) => unknown {
  if (holdsBlank(field.type)) return (data) => data;
  const blank = field.nullable && !field.optional ? null : undefined;
  return (data, { dialect }) => (dialect && typeof data === 'string' && data.trim() === '' ? blank : data);
}

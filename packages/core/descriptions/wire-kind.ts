import type { BodyType } from '../declarations/body-type';
import type { Description } from './description';

/** What a type looks like to a converter. */
export function wireKindOf(type: Description): BodyType['kind'] {
  if (type.kind === 'scalar') return type.scalar;
  if (type.kind === 'schema') return wireKindOf(type.shape);
  return type.kind === 'list' || type.kind === 'model' ? type.kind : 'any';
}

export function isSingleValue(type: Description): boolean {
  return !['list', 'model', 'any'].includes(wireKindOf(type));
}

import type { BodyType } from '../declarations/body-type';
import type { Description } from './description';

/** What a type looks like to a converter. */
export function wireKindOf(type: Description): BodyType['kind'] {
  const bare = unwrap(type);
  switch (bare.kind) {
    case 'scalar':
      return bare.scalar;
    case 'list':
      return 'list';
    case 'model':
    case 'taggedUnion':
    case 'member':
      return 'model';
    default:
      return bare.kind === 'untaggedUnion' && bare.onlyModels ? 'model' : 'any';
  }
}

/** The description of the data itself, without the schemas, custom types and spellings that stand on it. */
export function unwrap(type: Description): Description {
  if (type.kind === 'schema') return unwrap(type.shape);
  if (type.kind === 'formatted') return unwrap(type.type);
  return type.kind === 'custom' ? unwrap(type.wire) : type;
}

/** The type that this one stands on, and that a converter sees in its place. */
export function innerOf(type: Description): Description | undefined {
  if (type.kind === 'member') return type.model;
  if (type.kind === 'untaggedUnion') return type.onlyModels ? type.anyObject : undefined;
  if (type.kind === 'schema') return type.shape;
  return type.kind === 'formatted' ? type.type : type.kind === 'custom' ? type.wire : undefined;
}

/** The class or schema itself, without a `text` option or the tag that it has in a `oneOf`. */
export function declarationOf(type: Description): Description {
  if (type.kind === 'formatted') return declarationOf(type.type);
  return type.kind === 'member' ? type.model : type;
}

export function isScalar(type: Description): boolean {
  return !['list', 'model', 'any'].includes(wireKindOf(type));
}

/** Whether a text format holds it as one piece of text. */
export function isSingleText(type: Description): boolean {
  if (type.kind === 'schema') return isSingleText(type.shape);
  return (
    isScalar(type) ||
    (type.kind === 'formatted' && (type.text.separator !== undefined || 'parse' in type.text))
  );
}

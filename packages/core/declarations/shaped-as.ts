import type { Shape, ShapedType, TypeRef } from './body-type';

/**
 * A response type that looks different in different formats, such as an envelope that JSON shows and CSV leaves out.
 * The ordinary converters read and write each shape. The first media type named is the type's default format.
 */
export function shapedAs<T>(...shapes: Shape<T>[]): ShapedType<T> {
  return { shapes };
}

export function isShaped(ref: TypeRef): ref is ShapedType<unknown> {
  return typeof ref === 'object' && (ref as unknown) !== null && 'shapes' in ref;
}

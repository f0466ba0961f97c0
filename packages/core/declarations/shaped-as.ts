import { isObject } from '#internal';
import type { Shape, ShapedType, TypeRef } from './body-type';

/**
 * A response type that looks different in different formats, such as an envelope that JSON shows
 * and CSV leaves out. The ordinary converters read and write each shape. The first media type named
 * is the type's default format.
 *
 * @example
 * const Shelf = shapedAs<Book[]>(
 *   {
 *     mediaTypes: ['application/json'],
 *     type: objectOf({ books: [Book] }),
 *     toShape: (books) => ({ books }),
 *     fromShape: (envelope) => (envelope as { books: Book[] }).books,
 *   },
 *   { type: [Book], toShape: (books) => books, fromShape: (books) => books as Book[] },
 * );
 *
 * @see `docs/converters.md`
 */
export function shapedAs<T>(...shapes: Shape<T>[]): ShapedType<T> {
  return { shapes };
}

export function isShaped(ref: TypeRef): ref is ShapedType<unknown> {
  return isObject(ref) && 'shapes' in ref;
}

import type { OutputMessage } from '../conversion/converter';
import type { TypeRef } from './type-ref';

/** One way in which a value of type `T` appears on the wire. */
export interface Shape<T> {
  /** The media types that take this shape. Without them, it is the shape for all others. */
  readonly mediaTypes?: readonly string[];
  /** The type that converters see. */
  readonly type: TypeRef;
  /** Gives a value of `type`. It may set headers on `output`. */
  toShape(value: T, output: OutputMessage): unknown;
  /** Takes a validated value of `type`, when a client reads the response. */
  fromShape(shaped: unknown): T;
}

/** The type that `shapedAs` makes. */
export interface ShapedType<T> {
  readonly shapes: readonly Shape<T>[];
}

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

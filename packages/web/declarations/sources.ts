import { requireParentheses, type NarrowedValue, type TypeRef, type ValueOf } from '#core';
import { argument, type Argument } from './argument';
import type { ArgumentSpec, ParameterOptions } from './argument-spec';

/** The value, or `undefined` too where the options let it be missing. */
type Given<R, O> =
  | NarrowedValue<R, O>
  | (O extends { defaultValue: unknown }
      ? never
      : O extends { required: infer B }
        ? false extends B
          ? undefined
          : never
        : never);

type NamedSource = <
  const R extends TypeRef = StringConstructor,
  const O extends ParameterOptions<Readonly<ValueOf<R>>> = object,
>(
  name: string,
  type?: R,
  options?: O,
) => Argument<Given<R, O>>;

type ModelSource = <const R extends TypeRef>(
  model: R,
  options?: { readonly locale?: string },
) => Argument<ValueOf<R>>;

/** The types above do the checking, so this takes what either of them lets through. */
function sourceOf(decorator: string, source: ArgumentSpec['source']): unknown {
  return (
    first: string | TypeRef,
    second?: TypeRef | ParameterOptions,
    options: ParameterOptions = {},
  ) =>
    typeof first === 'string'
      ? argument(decorator, {
          source,
          name: first,
          type: (second as TypeRef | undefined) ?? String,
          options,
        })
      : argument(decorator, {
          source,
          type: first,
          options: (second as ParameterOptions | undefined) ?? {},
        });
}

/**
 * The request's body, read by the converter for its Content-Type, and validated.
 *
 * @example
 * @PutMapping()
 * @RequestBody(BookCase)
 * replace(bookCase: BookCase): void { … }
 */
export function RequestBody<
  const R extends TypeRef,
  const O extends { readonly required?: boolean } = object,
>(type: R, options?: O): Argument<Given<R, O>> {
  requireParentheses('RequestBody', arguments, true);
  return argument('RequestBody', { source: 'body', type, options: options ?? {} });
}

/**
 * A part of a multipart body, read as a body is; with `streamOf(T)`, as it arrives.
 * The route needs `consumes: 'multipart/form-data'`.
 *
 * @example RequestPart('file', BookCase)
 */
export function RequestPart<
  const R extends TypeRef,
  const O extends { readonly required?: boolean } = object,
>(name: string, type: R, options?: O): Argument<Given<R, O>> {
  return argument('RequestPart', { source: 'part', name, type, options: options ?? {} });
}

/**
 * A variable of the route's path. The type defaults to `String`.
 *
 * @example PathVariable('id', Number, { integer: true })
 */
export const PathVariable = sourceOf('PathVariable', 'path') as NamedSource;

/** A request header. A list is split at its commas. */
export const RequestHeader = sourceOf('RequestHeader', 'header') as NamedSource;

/** A cookie's value. */
export const CookieValue = sourceOf('CookieValue', 'cookie') as NamedSource;

/**
 * A query parameter by its name, or a whole model with a parameter for each field.
 *
 * @example RequestParam('tags', [String], { defaultValue: [] })
 * @example RequestParam(BookFilter)
 */
export const RequestParam = sourceOf('RequestParam', 'query') as NamedSource & ModelSource;

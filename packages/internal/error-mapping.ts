import { isObject } from './objects';

export const MAP_ERRORS = Symbol('mapErrors');

/**
 * A streamed body that has methods of its own, as an import has. Whoever would wrap a plain stream
 * to reword its errors gives it the function instead.
 */
export interface ErrorMapping {
  [MAP_ERRORS](mapError: (error: unknown) => unknown): void;
}

export function canMapErrors(value: unknown): value is ErrorMapping {
  return isObject(value) && MAP_ERRORS in value;
}

import type { Spelling } from './spelling';

/**
 * Rules that a value must meet. On a list, the lengths count its items and the rest apply to each
 * item.
 */
export interface Constraints {
  /** The only values allowed. */
  readonly enum?: readonly (string | number | boolean)[];
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  /** A whole number within ±(2^53 − 1). */
  readonly integer?: boolean;
  /** Counted in Unicode code points, or in items or bytes. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** Must match somewhere in the string, so anchor it to match the whole. */
  readonly pattern?: RegExp | string;
  /**
   * `'date'` is a day with no time: `2024-01-31`. `'email'`, `'uuid'` and `'uri'` are for strings.
   */
  readonly format?: 'date' | 'date-time' | 'email' | 'uuid' | 'uri';
}

/** The options of a field or a parameter that belong to its type: constraints, and `text`. */
export interface Traits extends Constraints {
  readonly text?: Spelling | undefined;
}

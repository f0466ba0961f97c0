import type { ClassOrMethodDecorator } from '#http';
import { createArgument, type Argument } from './argument';
import { metadataFor } from './controller-metadata';
import type { Note } from './note';
import type { RequestContext } from './request-context';

/**
 * Supplies the value of an argument that an extension defines with `argumentFrom`.
 *
 * @see `docs/extensions.md`
 */
export interface ArgumentSource<T = unknown> {
  /** The decorator's name, for error messages. */
  readonly name: string;
  /** The name of the extension that this source relies on. Start-up fails if the app lacks it. */
  readonly needs?: string;
  /** Finds the argument's value for a request. It may throw an `HttpError`. */
  resolve(context: RequestContext): T;
}

/**
 * What extensions' decorators have recorded on a route or a handler.
 *
 * @see `docs/extensions.md`
 */
export interface Noted {
  /** The value of a note on the method or, if it has none, on its class. */
  noteOf<T>(note: Note<T>): T | undefined;
  /** The sources of those arguments that were made with `argumentFrom`. */
  readonly sources: readonly ArgumentSource[];
}

/**
 * Makes a decorator that records a value on a class or a method, for an extension to read.
 *
 * @example
 * const AREA: Note<string> = { name: 'Area' };
 * const Area = (area: string) => noting(AREA, area);
 * @see `docs/extensions.md`
 */
export function noting<T>(note: Note<T>, value: T): ClassOrMethodDecorator {
  return (...decoratorArgs: unknown[]): void => {
    const { notes } = metadataFor(note.name, decoratorArgs);
    if (notes.has(note)) throw new Error(`A class or a method takes only one @${note.name}.`);
    notes.set(note, value);
  };
}

/**
 * Makes an argument whose value is found from the `RequestContext`.
 *
 * @example
 * const ClientIp = argumentFrom({ name: 'ClientIp', resolve: ({ request }) => request.ip });
 * @see `docs/extensions.md`
 */
export function argumentFrom<T>(source: ArgumentSource<T>): Argument<T> {
  return createArgument(source.name, {
    source: 'extension',
    extensionSource: source,
    type: Object,
    options: {},
  });
}

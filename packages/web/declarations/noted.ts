import type { Note } from './note';
import type { RequestContext } from './request-context';

/** Where an extension's own kind of argument comes from. */
export interface ArgumentSource<T = unknown> {
  /** The decorator's name, for messages. */
  readonly name: string;
  /** The name of the extension without which it can't work. */
  readonly needs?: string;
  /** It may throw an `HttpError`. */
  resolve(context: RequestContext): T;
}

/** What extensions have declared of a route or a handler. */
export interface Noted {
  /** The nearest value of a note: the method's, or else its class's. */
  noteOf<T>(note: Note<T>): T | undefined;
  /** The sources of those arguments that `argumentFrom` made. */
  readonly sources: readonly ArgumentSource[];
}

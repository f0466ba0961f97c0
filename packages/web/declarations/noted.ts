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

/** Something that an extension's decorators say of a class or a method. The nearest one counts. */
export interface Note<T = unknown> {
  /** The decorators' names, for messages. */
  readonly name: string;
  /** A method with this note is the extension's own handler, and needs no HTTP mapping. */
  readonly isMapping?: boolean;
  /** Gives the name of the extension without which a value of it can't work. */
  needs?(value: T): string | undefined;
}

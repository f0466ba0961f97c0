/** Something that an extension's decorators say of a class or a method. The nearest one counts. */
export interface Note<T = unknown> {
  /** The decorators' names, for messages. */
  readonly name: string;
  /** A method with this note is the extension's own handler, and needs no HTTP mapping. */
  readonly isMapping?: boolean;
  /** Gives the name of the extension without which a value of it can't work. */
  needs?(value: T): string | undefined;
}

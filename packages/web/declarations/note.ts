/**
 * The key under which an extension's decorators record a value on a class or a method. `noting`
 * makes such a decorator, and `Noted.noteOf` reads the value.
 *
 * @example const AREA: Note<string> = { name: 'Area', needs: () => 'withMaintenance' };
 * @see `docs/extensions.md`
 */
export interface Note<T = unknown> {
  /** The name of the decorator or decorators, for error messages. */
  readonly name: string;
  /** A method with this note is called by the extension, and so needs no HTTP mapping. */
  readonly isMapping?: boolean;
  /** The name of the extension that acts on this value. Start-up fails if the app lacks it. */
  needs?(value: T): string | undefined;
}

/**
 * Why a text is no value of the declared type. Parsers return it rather than throw, since an
 * `Error` is costly and a file may have many bad cells.
 */
export class ParseFailure {
  constructor(
    /** Continues "Expected …", as in "a number, such as 1234.5". */
    readonly expected: string,
    readonly code: 'wrong-type' | 'ambiguous' = 'wrong-type',
    /** A sentence that names the option which would make the text readable. */
    readonly hint?: string,
    /** A sentence that tells the person who wrote the text what to do. */
    readonly remedy?: string,
  ) {}

  static withRemedy(expected: string, remedy: string | undefined): ParseFailure {
    return new ParseFailure(expected, 'wrong-type', undefined, remedy);
  }
}

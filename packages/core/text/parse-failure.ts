/** Why text is no value of the declared type. `expected` continues "Expected …". */
export class ParseFailure {
  constructor(
    readonly expected: string,
    readonly code: 'wrong-type' | 'ambiguous' = 'wrong-type',
    /** A sentence that names the option which would read it. */
    readonly hint?: string,
  ) {}
}

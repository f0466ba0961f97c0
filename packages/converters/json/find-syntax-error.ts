import { LimitError } from '#core/public';

export interface JsonSyntaxError {
  readonly offset: number;
  /** Continues "Expected …". */
  readonly expected: string;
}

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const BACKSLASH = 92;

const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** The offset of the first character from `start` on that is not JSON's white space. */
export function skipWhitespace(text: string, start: number): number {
  let offset = start;
  while (isWhitespace(text.charCodeAt(offset))) offset++;
  return offset;
}

function isWhitespace(code: number): boolean {
  return code === SPACE || code === LF || code === CR || code === TAB;
}

/**
 * Finds the first mistake in text that `JSON.parse` has refused. On Node 20, the message of
 * `JSON.parse` has no position for most mistakes.
 */
export function findSyntaxError(text: string, maxDepth: number): JsonSyntaxError {
  const scanner = new SyntaxScanner(text, maxDepth);
  for (;;) {
    const error = scanner.scanNext();
    if (error) return error;
  }
}

/**
 * Walks through JSON without building values, and without recursion. Each `scan` method moves past
 * what it is named for, or returns the error that it finds there.
 */
class SyntaxScanner {
  private offset = 0;
  private expecting: 'value' | 'key' | 'separator' = 'value';
  /** The `]` or `}` for each list and object that is open, the innermost last. */
  private readonly closingBrackets: string[] = [];

  constructor(
    private readonly text: string,
    private readonly maxDepth: number,
  ) {}

  scanNext(): JsonSyntaxError | undefined {
    const char = this.peek();
    if (this.expecting === 'key') return this.scanKey(char);
    if (this.expecting === 'value') return this.scanValue(char);
    return this.scanSeparator(char);
  }

  /** A name and its colon. */
  private scanKey(char: string | undefined): JsonSyntaxError | undefined {
    if (char !== '"') return this.errorHere('a name in double quotes');

    const error = this.scanString();
    if (error) return error;
    if (this.peek() !== ':') return this.errorHere(': after the name');

    this.offset++;
    this.expecting = 'value';
    return undefined;
  }

  /** A string, a literal, or the opening bracket of a list or an object. */
  private scanValue(char: string | undefined): JsonSyntaxError | undefined {
    if (char === '[' || char === '{') {
      this.openContainer(char === '[' ? ']' : '}');
      return undefined;
    }

    this.expecting = 'separator';
    if (char === '"') return this.scanString();
    return this.skipMatch(LITERAL) ? undefined : this.errorHere('a value');
  }

  /** What follows a value: a comma or a closing bracket. */
  private scanSeparator(char: string | undefined): JsonSyntaxError | undefined {
    const closingBracket = this.closingBrackets.at(-1);
    if (closingBracket === undefined) return this.errorHere('the end of the JSON');

    if (char === closingBracket) this.closingBrackets.pop();
    else if (char === ',') this.expectMember(closingBracket);
    else return this.errorHere(`, or ${closingBracket}`);

    this.offset++;
    return undefined;
  }

  private scanString(): JsonSyntaxError | undefined {
    this.offset++;
    while (this.offset < this.text.length) {
      const code = this.text.charCodeAt(this.offset);
      if (code < SPACE) return this.errorHere('a closing quote, or an escape such as \\n');

      if (code === BACKSLASH) {
        if (!this.skipMatch(ESCAPE)) return this.errorHere('an escape such as \\\\ or \\n');
        continue;
      }

      this.offset++;
      if (code === QUOTE) return undefined;
    }
    return this.errorHere('a closing quote');
  }

  private openContainer(closingBracket: string): void {
    this.closingBrackets.push(closingBracket);
    if (this.closingBrackets.length > this.maxDepth) throw new LimitError('depth', this.maxDepth);

    this.offset++;
    const isEmpty = this.peek() === closingBracket;
    if (isEmpty) this.expecting = 'separator';
    else this.expectMember(closingBracket);
  }

  private expectMember(closingBracket: string): void {
    this.expecting = closingBracket === '}' ? 'key' : 'value';
  }

  /** Skips white space, and gives the character after it without moving past that. */
  private peek(): string | undefined {
    this.offset = skipWhitespace(this.text, this.offset);
    return this.text[this.offset];
  }

  /** Moves past a match of a sticky pattern. Returns whether there was one. */
  private skipMatch(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    const isMatch = pattern.test(this.text);
    if (isMatch) this.offset = pattern.lastIndex;
    return isMatch;
  }

  private errorHere(expected: string): JsonSyntaxError {
    return { offset: this.offset, expected };
  }
}

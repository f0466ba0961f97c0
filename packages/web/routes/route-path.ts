const VARIABLE = /\{(\*?)([\w$-]+)\}|(?<!\})([:*])([A-Za-z_$][\w$]*)/g;

/** A route's path, in the spellings that its different readers need. */
export class RoutePath {
  /** `/books/{isbn}`, with `{*rest}` for all that remains. */
  readonly template: string;
  /** As Express's router takes it. */
  readonly pattern: string;
  readonly variables: readonly string[];
  /** Equal for two paths that match the same requests. */
  readonly shape: string;
  /** Sorts a literal segment before a variable, that before a wildcard, and a longer path before its start. */
  readonly rank: string;
  private readonly exact: RegExp;
  private readonly anyCase: RegExp;

  constructor(...pieces: (string | undefined)[]) {
    const path = `/${pieces
      .flatMap((piece) => piece?.split('/') ?? [])
      .filter(Boolean)
      .join('/')}`;
    this.template = path.replace(
      VARIABLE,
      (_, star?: string, braced?: string, mark?: string, bare?: string) =>
        `{${star ?? (mark === '*' ? mark : '')}${braced ?? bare ?? ''}}`,
    );
    // Literals and variables, by turns.
    const parts = this.template.split(/\{(\*?[\w$-]+)\}/);
    const spell = (literal: (text: string) => string, variable: (name: string, wild: boolean) => string): string =>
      parts
        .map((part, index) => (index % 2 === 0 ? literal(part) : variable(part.replace('*', ''), part.startsWith('*'))))
        .join('');
    if (parts.some((part, index) => index % 2 === 0 && /[{}*?#]/.test(part)) || this.template.includes('}{')) {
      throw new Error(
        `the path "${path}" can't be read; write a variable as {id} or :id, and all that remains as *rest`,
      );
    }
    const escape = (text: string): string => encodeLiteral(text).replace(/[^\w/%-]/g, '\\$&');
    this.pattern = spell(escape, (name, wild) => `${wild ? '*' : ':'}"${name}"`);
    this.exact = new RegExp(`^${spell(escape, (_, wild) => (wild ? '.+' : '[^/]+'))}/?$`);
    this.anyCase = new RegExp(this.exact, 'i');
    this.shape = spell(
      (text) => text.toLowerCase(),
      (_, wild) => (wild ? '{*}' : '{}'),
    );
    this.rank =
      this.shape
        .split('/')
        .map((segment) => (segment.includes('{*}') ? 3 : segment === '{}' ? 2 : segment.includes('{}') ? 1 : 0))
        .join('') + '9';
    this.variables = parts.filter((_, index) => index % 2 === 1).map((part) => part.replace('*', ''));
    if (new Set(this.variables).size < this.variables.length)
      throw new Error(`the path "${path}" has a variable twice`);
  }

  matches(path: string, caseSensitive: boolean): boolean {
    return (caseSensitive ? this.exact : this.anyCase).test(path);
  }
}

/** The router compares paths as they are sent. */
function encodeLiteral(text: string): string {
  return text.replace(/[^!-~]+/g, encodeURIComponent);
}

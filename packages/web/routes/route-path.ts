const VARIABLE = /(?<![{}])([:*])([A-Za-z_$][\w$]*)/g;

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

  /** @param bound The names that the handler binds with `PathVariable`. */
  constructor(ofClass = '', own = '', bound: readonly (string | undefined)[] = []) {
    const path = join(ofClass, own);
    // In `/items:purge`, the colon is part of the path, as in Google's custom methods.
    this.template = join(
      toTemplate(ofClass, () => true),
      toTemplate(own, (name) => bound.includes(name)),
    );
    // Literals and variables, by turns.
    const parts = this.template.split(/\{(\*?[\w$-]+)\}/);
    const spell = (
      literal: (text: string) => string,
      variable: (name: string, wild: boolean) => string,
    ): string =>
      parts
        .map((part, index) =>
          index % 2 === 0 ? literal(part) : variable(part.replace('*', ''), part.startsWith('*')),
        )
        .join('');
    if (
      parts.some((part, index) => index % 2 === 0 && /[{}*?#]/.test(part)) ||
      this.template.includes('}{')
    ) {
      throw new Error(
        `the path "${path}" can't be read; write a variable as {id} or :id, and all that remains as *rest`,
      );
    }
    const escape = (text: string): string => encodeLiteral(text).replace(/[^\w/%-]/g, '\\$&');
    const quoted = spell(
      (text) => encodeLiteral(text).replace(/[()[\]+!:\\]/g, '\\$&'),
      (name, wild) => `${wild ? '*' : ':'}"${name}"`,
    );
    // Tracing and metrics print this, so a name has quotes only where it needs them.
    this.pattern = quoted.replace(/(?<!\\)([:*])"([A-Za-z_$][\w$]*)"(?![\w$])/g, '$1$2');
    this.exact = new RegExp(`^${spell(escape, (_, wild) => (wild ? '.+' : '[^/]+'))}/?$`);
    this.anyCase = new RegExp(this.exact, 'i');
    this.shape = spell(
      (text) => text.toLowerCase(),
      (_, wild) => (wild ? '{*}' : '{}'),
    );
    this.rank =
      this.shape
        .split('/')
        .map((segment) =>
          segment.includes('{*}') ? 3 : segment === '{}' ? 2 : segment.includes('{}') ? 1 : 0,
        )
        .join('') + '9';
    this.variables = parts
      .filter((_, index) => index % 2 === 1)
      .map((part) => part.replace('*', ''));
    if (new Set(this.variables).size < this.variables.length)
      throw new Error(`the path "${path}" has a variable twice`);
  }

  matches(path: string, caseSensitive: boolean): boolean {
    return (caseSensitive ? this.exact : this.anyCase).test(path);
  }
}

function join(...pieces: string[]): string {
  return `/${pieces
    .flatMap((piece) => piece.split('/'))
    .filter(Boolean)
    .join('/')}`;
}

/** Spells Express's variables as `{id}`. One that stands right after a letter or a digit is a variable only if it `isBound`. */
function toTemplate(path: string, isBound: (name: string) => boolean): string {
  return path.replace(VARIABLE, (all, mark: string, name: string, offset: number) => {
    if (mark === ':' && /[\p{L}\p{N}]/u.test(path[offset - 1] ?? '') && !isBound(name)) return all;
    return `{${mark === '*' ? mark : ''}${name}}`;
  });
}

/** The router compares paths as they are sent. */
function encodeLiteral(text: string): string {
  return text.replace(/[^!-~]+/g, encodeURIComponent);
}

/** A variable as Express writes it, `:id` or `*rest`, unless it stands right after a brace. */
const EXPRESS_VARIABLE = /(?<![{}])([:*])([A-Za-z_$][\w$]*)/g;

/** A variable in a template: `{id}` or `{*rest}`. */
const TEMPLATE_VARIABLE = /\{(\*?[\w$-]+)\}/;

/** A variable such as `:"id"` in an Express pattern, where Express needs no quotes around it. */
const NEEDLESSLY_QUOTED_VARIABLE = /(?<!\\)([:*])"([A-Za-z_$][\w$]*)"(?![\w$])/g;

/** A run of literal text, or a variable. A wildcard is a variable that may hold slashes. */
type Token =
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'variable' | 'wildcard'; readonly name: string };

/** A route's path, in each of the forms that Express, OpenAPI and our own matching need. */
export class RoutePath {
  /** The form for people and for OpenAPI: `/books/{isbn}`, `/files/{*rest}`. */
  readonly template: string;
  /** The form for Express's router: `/books/:isbn`, `/files/*rest`. */
  readonly expressPattern: string;
  /** The names of the variables, in order. */
  readonly variables: readonly string[];
  /** `/books/{}`, `/files/{*}`. It is equal for two paths that match the same requests. */
  readonly shape: string;
  /** Sorts a more specific path before a less specific one. */
  readonly sortKey: string;
  private readonly regExp: RegExp;
  private readonly regExpIgnoringCase: RegExp;

  /** @param boundVariables The names that the handler binds with `PathVariable`. */
  constructor(
    classPath = '',
    methodPath = '',
    boundVariables: readonly (string | undefined)[] = [],
  ) {
    const declaredPath = joinPaths(classPath, methodPath);
    this.template = joinPaths(
      toTemplate(classPath, () => true),
      toTemplate(methodPath, (name) => boundVariables.includes(name)),
    );

    const tokens = tokenize(this.template);
    const hasAdjacentVariables = this.template.includes('}{');
    if (tokens.some(hasReservedCharacter) || hasAdjacentVariables) {
      throw new Error(
        `the path "${declaredPath}" can't be read; ` +
          'write a variable as {id} or :id, and all that remains as *rest',
      );
    }

    this.expressPattern = toExpressPattern(tokens);
    this.regExp = new RegExp(`^${tokens.map(toRegExpSource).join('')}/?$`);
    this.regExpIgnoringCase = new RegExp(this.regExp, 'i');
    this.shape = tokens.map(toShape).join('');
    this.sortKey = sortKeyOf(this.shape);

    this.variables = tokens.flatMap((token) => (token.kind === 'literal' ? [] : [token.name]));
    if (new Set(this.variables).size < this.variables.length) {
      throw new Error(`the path "${declaredPath}" has a variable twice`);
    }
  }

  matches(requestPath: string): boolean {
    return this.regExp.test(requestPath);
  }

  matchesIgnoringCase(requestPath: string): boolean {
    return this.regExpIgnoringCase.test(requestPath);
  }
}

/** Joins paths so that there is one slash before each segment, and none at the end. */
function joinPaths(...paths: string[]): string {
  const segments = paths.flatMap((path) => path.split('/')).filter(Boolean);
  return `/${segments.join('/')}`;
}

/**
 * Rewrites `:id` as `{id}`, and `*rest` as `{*rest}`. A colon right after a letter or a digit
 * starts a variable only if the name `isBound`. So `/items:purge`, in the style of Google's custom
 * methods, stays literal.
 */
function toTemplate(path: string, isBound: (name: string) => boolean): string {
  return path.replace(EXPRESS_VARIABLE, (match, prefix: string, name: string, offset: number) => {
    if (prefix === '*') return `{*${name}}`;

    const followsWord = /[\p{L}\p{N}]/u.test(path[offset - 1] ?? '');
    return followsWord && !isBound(name) ? match : `{${name}}`;
  });
}

function tokenize(template: string): Token[] {
  // Splitting by a pattern with a group gives literals and variables by turns.
  return template.split(TEMPLATE_VARIABLE).map((text, index) => {
    if (index % 2 === 0) return { kind: 'literal', text };
    if (text.startsWith('*')) return { kind: 'wildcard', name: text.slice(1) };
    return { kind: 'variable', name: text };
  });
}

function hasReservedCharacter(token: Token): boolean {
  return token.kind === 'literal' && /[{}*?#]/.test(token.text);
}

function toExpressPattern(tokens: readonly Token[]): string {
  const parts = tokens.map((token) => {
    if (token.kind === 'literal') return encodeLiteral(token.text).replace(/[()[\]+!:\\]/g, '\\$&');
    return token.kind === 'wildcard' ? `*"${token.name}"` : `:"${token.name}"`;
  });

  // Tracing and metrics print the pattern, so a name keeps its quotes only where it needs them.
  return parts.join('').replace(NEEDLESSLY_QUOTED_VARIABLE, '$1$2');
}

function toRegExpSource(token: Token): string {
  if (token.kind === 'literal') return encodeLiteral(token.text).replace(/[^\w/%-]/g, '\\$&');
  return token.kind === 'wildcard' ? '.+' : '[^/]+';
}

function toShape(token: Token): string {
  if (token.kind === 'literal') return token.text.toLowerCase();
  return token.kind === 'wildcard' ? '{*}' : '{}';
}

/** A digit for each segment. The final 9 sorts `/files/{}/log` before the shorter `/files/{}`. */
function sortKeyOf(shape: string): string {
  return `${shape.split('/').map(rankOfSegment).join('')}9`;
}

/** The fewer texts a segment matches, the lower its rank: `new`, `{}.csv`, `{}`, `{*}`. */
function rankOfSegment(segment: string): number {
  if (segment.includes('{*}')) return 3;
  if (segment === '{}') return 2;
  if (segment.includes('{}')) return 1;
  return 0;
}

/** Express compares paths as they are sent, so `/bücher` must be matched as `/b%C3%BCcher`. */
function encodeLiteral(text: string): string {
  return text.replace(/[^!-~]+/g, encodeURIComponent);
}

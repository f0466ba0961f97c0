/** The values of a destination's variables: `{ desk: string }` for `/topic/desks/{desk}`. */
export type Variables<Template extends string = string> = string extends Template
  ? Readonly<Record<string, string>>
  : Readonly<Record<NamesIn<Template>, string>>;

/** The names of a template's variables, as a union. */
type NamesIn<Template> = Template extends `${string}{${infer Name}}${infer Rest}`
  ? Name | NamesIn<Rest>
  : never;

const VARIABLE = /\{([\w$-]+)\}/;
const TWO_VARIABLES_IN_ONE_SEGMENT = /\}[^/]*\{/;

/**
 * A destination's name as it is declared, such as `/topic/quotes/{symbol}`. A variable stands for
 * any text without a slash.
 */
export class NameTemplate {
  readonly variables: readonly string[];
  /** Such as `/topic/quotes/{}`. It is equal for two templates that match the same names. */
  readonly normalizedText: string;
  /** The literal texts at the even indexes, and the variables' names at the odd ones. */
  private readonly parts: readonly string[];
  private readonly pattern: RegExp;

  constructor(readonly text: string) {
    this.parts = text.split(VARIABLE);
    const literals = this.parts.filter((_, index) => index % 2 === 0);

    const hasUnmatchedBrace = /[{}]/.test(literals.join(''));
    if (!text.startsWith('/') || hasUnmatchedBrace || TWO_VARIABLES_IN_ONE_SEGMENT.test(text)) {
      throw new Error(
        `The destination "${text}" can't be read. ` +
          'Start it with a slash, and give a segment one {variable} at most.',
      );
    }

    this.variables = this.parts.filter((_, index) => index % 2 === 1);
    this.normalizedText = literals.join('{}');

    const escapedLiterals = literals.map((literal) => literal.replace(/[^\w/]/g, '\\$&'));
    this.pattern = new RegExp(`^${escapedLiterals.join('([^/]+)')}$`);
  }

  /** The values that `name` has for the variables. Undefined if it doesn't match. */
  match(name: string): Variables | undefined {
    const values = this.pattern.exec(name)?.slice(1);
    if (!values) return undefined;

    const entries = this.variables.map((variable, index) => [variable, values[index]] as const);
    return Object.fromEntries(entries) as Variables;
  }

  /** The name with these values in place of its variables. */
  fill(variables: Variables = {}): string {
    return this.parts
      .map((part, index) => (index % 2 === 0 ? part : this.requireValue(variables, part)))
      .join('');
  }

  private requireValue(variables: Variables, name: string): string {
    const value = variables[name];
    if (typeof value === 'string' && /^[^/]+$/.test(value)) return value;

    throw new TypeError(`The variable "${name}" of ${this.text} needs text with no slash.`);
  }
}

/** Finds the route or the destination whose template matches a name. */
export class NameTable<T extends { readonly template: NameTemplate }> {
  /** Those with fewer variables come first, so that `/topic/news` wins over `/topic/{name}`. */
  private readonly entries: readonly T[];

  constructor(entries: readonly T[]) {
    const seen = new Set<string>();
    for (const { template } of entries) {
      if (seen.has(template.normalizedText)) {
        throw new Error(`The destination ${template.text} is declared twice.`);
      }
      seen.add(template.normalizedText);
    }

    this.entries = entries.toSorted(
      (a, b) => a.template.variables.length - b.template.variables.length,
    );
  }

  find(name: string): { entry: T; variables: Variables } | undefined {
    for (const entry of this.entries) {
      const variables = entry.template.match(name);
      if (variables) return { entry, variables };
    }
    return undefined;
  }
}

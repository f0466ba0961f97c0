/** The values of a destination's variables. */
export type Variables<Template extends string = string> = string extends Template
  ? Readonly<Record<string, string>>
  : Readonly<Record<NamesIn<Template>, string>>;

type NamesIn<Template> = Template extends `${string}{${infer Name}}${infer Rest}`
  ? Name | NamesIn<Rest>
  : never;

/** A destination's name, such as `/topic/quotes/{symbol}`. A variable stands for any text with no slash. */
export class NameTemplate {
  readonly variables: readonly string[];
  /** Equal for two templates that match the same names. */
  readonly shape: string;
  private readonly parts: readonly string[];
  private readonly pattern: RegExp;

  constructor(readonly text: string) {
    // Literals and variables, by turns.
    this.parts = text.split(/\{([\w$-]+)\}/);
    const literals = this.parts.filter((_, index) => index % 2 === 0);
    if (!text.startsWith('/') || /[{}]/.test(literals.join('')) || /\}[^/]*\{/.test(text))
      throw new Error(
        `The destination "${text}" can't be read. Start it with a slash, and give a segment one {variable} at most.`,
      );
    this.variables = this.parts.filter((_, index) => index % 2 === 1);
    this.shape = literals.join('{}');
    this.pattern = new RegExp(
      `^${literals.map((each) => each.replace(/[^\w/]/g, '\\$&')).join('([^/]+)')}$`,
    );
  }

  match(name: string): Variables | undefined {
    const values = this.pattern.exec(name)?.slice(1);
    return (
      values &&
      Object.fromEntries(
        this.variables.map((variable, index) => [variable, values[index] as string]),
      )
    );
  }

  fill(variables: Variables = {}): string {
    const valueOf = (name: string): string => {
      const value = variables[name];
      if (typeof value === 'string' && /^[^/]+$/.test(value)) return value;
      throw new TypeError(`The variable "${name}" of ${this.text} needs text with no slash.`);
    };
    return this.parts.map((part, index) => (index % 2 === 0 ? part : valueOf(part))).join('');
  }
}

/** Finds which of several things a name is for. One with fewer variables comes first. */
export class NameTable<T extends { readonly template: NameTemplate }> {
  private readonly entries: readonly T[];

  constructor(entries: readonly T[]) {
    this.entries = entries.toSorted(
      (a, b) => a.template.variables.length - b.template.variables.length,
    );
    const shapes = entries.map(({ template }) => template.shape);
    const twice = entries.find(({ template }, index) => shapes.indexOf(template.shape) < index);
    if (twice) throw new Error(`The destination ${twice.template.text} is declared twice.`);
  }

  find(name: string): { entry: T; variables: Variables } | undefined {
    for (const entry of this.entries) {
      const variables = entry.template.match(name);
      if (variables) return { entry, variables };
    }
    return undefined;
  }
}

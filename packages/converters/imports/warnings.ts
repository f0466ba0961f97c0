import { joinSentences } from '#internal';

/** So that one kind of warning, such as that of a hidden row, can't crowd out the others. */
const MAX_OF_A_KIND = 10;

export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly line?: number | undefined;
  /** The values in the message, for rewording it. */
  readonly params: Readonly<Record<string, unknown>>;
}

/** Collects what is doubtful about one file. */
export class Warnings {
  private readonly kinds = new Map<string, { shown: Warning[]; more: number }>();

  add(warning: Warning): void {
    const kind = this.kinds.get(warning.code) ?? { shown: [], more: 0 };
    this.kinds.set(warning.code, kind);

    if (kind.shown.length < MAX_OF_A_KIND) kind.shown.push(warning);
    else kind.more++;
  }

  /** The last warning of a kind says how many more there were. */
  toList(): Warning[] {
    return [...this.kinds.values()].flatMap(({ shown, more }) =>
      shown.map((warning) => withCountOfMore(warning, warning === shown.at(-1) ? more : 0)),
    );
  }
}

function withCountOfMore(warning: Warning, more: number): Warning {
  const note = more > 0 ? `The same holds for ${more} more.` : undefined;
  return {
    ...warning,
    message: joinSentences(warning.message, note),
    params: { ...warning.params, more },
  };
}

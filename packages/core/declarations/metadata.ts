// Standard decorators share `context.metadata` only where this symbol exists, and Node 20 lacks it.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** What a decorator was put on, whichever decorator mode compiled it. */
export interface DecoratorTarget {
  /** Stands for the class in a `MetadataStore`. */
  readonly owner: object;
  /** The field or method; undefined for a class. */
  readonly member: string | undefined;
  /** The index of a decorated parameter. */
  readonly parameter: number | undefined;
}

export function decoratorTargetOf(
  decorator: string,
  [target, second, third]: readonly unknown[],
): DecoratorTarget {
  if (typeof second === 'object' && second !== null) {
    const context = second as DecoratorContext;
    if (!context.metadata)
      throw new Error(`@${decorator} needs decorator metadata: use TypeScript 5.2 or later.`);
    if (context.kind === 'class')
      return { owner: context.metadata, member: undefined, parameter: undefined };
    const member = memberName(decorator, context.name, context.static || context.private);
    return { owner: context.metadata, member, parameter: undefined };
  }
  if (second === undefined)
    return { owner: target as object, member: undefined, parameter: undefined };
  return {
    owner: (target as object).constructor,
    member: memberName(decorator, second, typeof target === 'function'),
    parameter: typeof third === 'number' ? third : undefined,
  };
}

/**
 * Throws where a decorator's factory was itself used as the decorator, as Spring's annotations are.
 *
 * @param takesType Its first argument may be a class, so a class there is no sign of that.
 */
export function requireParentheses(
  decorator: string,
  args: ArrayLike<unknown>,
  takesType = false,
): void {
  const [first, second] = Array.from(args);
  const standard = typeof second === 'object' && second !== null && 'addInitializer' in second;
  const legacy =
    typeof first === 'function'
      ? !takesType
      : typeof first === 'object' && typeof second === 'string';
  if (standard || legacy)
    throw new TypeError(
      `@${decorator} needs parentheses: write @${decorator}(${takesType ? 'Type' : ''}).`,
    );
}

function memberName(decorator: string, name: unknown, outOfReach: boolean): string {
  if (typeof name === 'string' && !outOfReach) return name;
  throw new Error(
    `@${decorator} can't go on ${String(name)}: it is static, #private or named by a symbol.`,
  );
}

/** What decorators noted on classes. The notes live and die with their class. */
export class MetadataStore<T> {
  private readonly notes = new WeakMap<object, T>();

  constructor(private readonly blank: () => T) {}

  /** The note of the class being decorated, for a decorator to add to. */
  open({ owner }: Pick<DecoratorTarget, 'owner'>): T {
    let note = this.notes.get(owner);
    if (note === undefined) this.notes.set(owner, (note = this.blank()));
    return note;
  }

  own(type: object): T | undefined {
    const metadata = Object.hasOwn(type, METADATA)
      ? (type as Record<symbol, object>)[METADATA]
      : undefined;
    return (metadata && this.notes.get(metadata)) ?? this.notes.get(type);
  }

  /** The notes of a class and its ancestors, the base class's first. */
  inherited(type: object): T[] {
    const notes: T[] = [];
    for (
      let current: unknown = type;
      typeof current === 'function';
      current = Object.getPrototypeOf(current)
    ) {
      const note = this.own(current);
      if (note !== undefined) notes.unshift(note);
    }
    return notes;
  }
}

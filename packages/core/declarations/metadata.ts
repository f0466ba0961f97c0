// What all decorators share. TypeScript calls a decorator in one of two ways:
//
//   standard decorators       (value, context)
//   experimentalDecorators    (class), or (prototype, key, descriptor or parameter index)
import { isObject } from '#internal';

// Standard decorators get a `context.metadata` only if `Symbol.metadata` exists. Node 20 lacks it.
const symbols = Symbol as { metadata?: symbol };
symbols.metadata ??= Symbol.for('Symbol.metadata');
const METADATA = symbols.metadata;

// A bundler can leave a program with two copies of conneg, and neither sees the other's metadata.
// They share a record of which copy decorated a class, so that an error can say so.
const globals = globalThis as Record<symbol, WeakMap<object, symbol> | undefined>;
const copyByOwner = (globals[Symbol.for('conneg.copyByOwner')] ??= new WeakMap<object, symbol>());
const THIS_COPY = Symbol('conneg');

/** What a decorator was put on, whichever decorator mode compiled it. */
export interface DecoratorTarget {
  /**
   * The class's key in a `MetadataStore`. It is the class itself or, for a standard decorator,
   * which can't see the class of a member, its `context.metadata`.
   */
  readonly owner: object;
  /** The field or method; undefined for a class. */
  readonly member: string | undefined;
  /** The index of a decorated parameter. */
  readonly parameter: number | undefined;
}

/**
 * @param decorator The decorator's name, for errors.
 * @param args What the decorator was called with.
 */
export function decoratorTargetOf(decorator: string, args: readonly unknown[]): DecoratorTarget {
  if (isDraftCall(args)) {
    throw new Error(
      `@${decorator} was compiled as a decorator of the 2018 draft, as Next.js does by default. ` +
        'Set "experimentalDecorators": true in tsconfig.json. ' +
        `With swc or Babel alone, choose the decorator version "2023-11".`,
    );
  }

  const [, contextOrKey] = args;
  return isObject(contextOrKey)
    ? standardTargetOf(decorator, contextOrKey as DecoratorContext)
    : legacyTargetOf(decorator, args);
}

/** Under the 2018 draft, a decorator gets one object that describes the class or the member. */
function isDraftCall(args: readonly unknown[]): boolean {
  const [descriptor] = args;
  return args.length === 1 && isObject(descriptor) && 'kind' in descriptor;
}

function standardTargetOf(decorator: string, context: DecoratorContext): DecoratorTarget {
  const owner = context.metadata;
  if (!owner) {
    throw new Error(
      `@${decorator} needs decorator metadata: use TypeScript 5.2 or later. ` +
        'If another compiler left it out, use esbuild 0.21.3 or later, ' +
        'or the decorator version "2023-11" in Babel.',
    );
  }
  if (context.kind === 'class') return { owner, member: undefined, parameter: undefined };

  const member = checkMemberName(decorator, context.name, context.static || context.private);
  return { owner, member, parameter: undefined };
}

function legacyTargetOf(decorator: string, args: readonly unknown[]): DecoratorTarget {
  const [target, key, descriptorOrIndex] = args as [object, unknown, unknown];
  if (key === undefined) return { owner: target, member: undefined, parameter: undefined };

  const isStatic = typeof target === 'function';
  return {
    owner: target.constructor,
    member: checkMemberName(decorator, key, isStatic),
    parameter: typeof descriptorOrIndex === 'number' ? descriptorOrIndex : undefined,
  };
}

/** Gives the name back, or throws for a member that can't be reached as `instance[name]`. */
function checkMemberName(decorator: string, name: unknown, isStaticOrPrivate: boolean): string {
  if (typeof name === 'string' && !isStaticOrPrivate) return name;
  throw new Error(
    `@${decorator} can't go on ${String(name)}: it is static, #private or named by a symbol.`,
  );
}

/**
 * Throws for `@Model` in place of `@Model()`, as one would write an annotation in Spring. The
 * factory then gets a decorator's arguments.
 *
 * @param takesType The factory's first argument may be a class, so a class there proves nothing.
 */
export function requireParentheses(
  decorator: string,
  args: ArrayLike<unknown>,
  takesType = false,
): void {
  const [first, second] = Array.from(args);
  const isStandardCall = isObject(second) && 'addInitializer' in second;
  const isLegacyClassCall = typeof first === 'function' && !takesType;
  const isLegacyMemberCall = typeof first === 'object' && typeof second === 'string';

  if (isStandardCall || isLegacyClassCall || isLegacyMemberCall) {
    const usage = `@${decorator}(${takesType ? 'Type' : ''})`;
    throw new TypeError(`@${decorator} needs parentheses: write ${usage}.`);
  }
}

/** Whether a class itself has any decorator of a controller or a model. */
export function isDecorated(type: object): boolean {
  return copyOf(type) !== undefined;
}

/** Whether a class's decorators came from another copy of conneg than this one. */
export function isDecoratedByAnotherCopy(type: object): boolean {
  return isDecorated(type) && copyOf(type) !== THIS_COPY;
}

function copyOf(type: object): symbol | undefined {
  return copyByOwner.get(standardOwnerOf(type) ?? type) ?? copyByOwner.get(type);
}

/** A standard decorator's `context.metadata` ends up as the class's own `Symbol.metadata`. */
function standardOwnerOf(type: object): object | undefined {
  return Object.hasOwn(type, METADATA) ? (type as Record<symbol, object>)[METADATA] : undefined;
}

/** What decorators have recorded about each class. It doesn't keep a class from being collected. */
export class MetadataStore<T> {
  private readonly metadataByOwner = new WeakMap<object, T>();

  constructor(private readonly createEmpty: () => T) {}

  /** The metadata of the class being decorated, for a decorator to add to. Created on first use. */
  getOrCreate({ owner }: Pick<DecoratorTarget, 'owner'>): T {
    let metadata = this.metadataByOwner.get(owner);
    if (metadata === undefined) {
      metadata = this.createEmpty();
      this.metadataByOwner.set(owner, metadata);
      copyByOwner.set(owner, THIS_COPY);
    }
    return metadata;
  }

  /** The metadata of a class itself, without that of its ancestors. */
  get(type: object): T | undefined {
    const standardOwner = standardOwnerOf(type);
    const standardMetadata = standardOwner ? this.metadataByOwner.get(standardOwner) : undefined;
    return standardMetadata ?? this.metadataByOwner.get(type);
  }

  /** The metadata of a class and of its ancestors, the base class's first. */
  inherited(type: object): T[] {
    const hierarchy: T[] = [];
    let current: unknown = type;
    while (typeof current === 'function') {
      const metadata = this.get(current);
      if (metadata !== undefined) hierarchy.unshift(metadata);
      current = Object.getPrototypeOf(current);
    }
    return hierarchy;
  }
}

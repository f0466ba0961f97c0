import type { BodyType, TextDialect } from '#core/public';
import { xmlOptionsWithin, type Namespace } from '#internal';
import { encodeName, escapeAttribute, SCHEMA_INSTANCE } from './xml-syntax';

/** What holds for all of a document. */
interface Style {
  readonly dialect: TextDialect;
  /** One level of indentation. */
  readonly step: string;
  /** The prefix of each namespace that an attribute is in. */
  readonly prefixes: ReadonlyMap<string, string>;
}

/** An element's tags. */
export interface Tags {
  /** With the line break before it, and without its `>`. */
  readonly start: string;
  readonly end: string;
  /** The whole element, as null. */
  readonly nil: string;
  /** What makes it null, after its attributes. */
  readonly nilAttributes: string;
  /** Where its children stand. */
  readonly inside: Position;
}

/** Where in a document an element is written. */
export class Position {
  private constructor(
    private readonly style: Style,
    /** What stands before a tag here: a line break and the indentation, or nothing. */
    readonly lineStart: string,
    private readonly defaultNamespace: string,
    /** Only the root declares prefixes. */
    private readonly declarations = '',
  ) {}

  static ofRoot(type: BodyType, dialect: TextDialect, step: string): Position {
    const namespaces = namespacesOf(type);
    const prefixes = new Map(Array.from(namespaces, ([prefix, namespace]) => [namespace, prefix]));
    namespaces.delete('xml');
    const declarations = Array.from(
      namespaces,
      ([prefix, uri]) => ` xmlns:${prefix}="${escapeAttribute(uri)}"`,
    );
    return new Position({ dialect, step, prefixes }, step && '\n', '', declarations.join(''));
  }

  get dialect(): TextDialect {
    return this.style.dialect;
  }

  /** The same place in an element that has text of its own, which indentation would change. */
  amidText(): Position {
    return new Position(this.style, '', this.defaultNamespace);
  }

  tags(name: string, { namespace = '', prefix }: Namespace): Tags {
    const { style, lineStart, declarations } = this;
    const tag = prefix ? `${prefix}:${encodeName(name)}` : encodeName(name);
    const inside = prefix ? this.defaultNamespace : namespace;
    const own = inside === this.defaultNamespace ? '' : ` xmlns="${escapeAttribute(inside)}"`;
    const start = `${lineStart}<${tag}${own}${declarations}`;
    const end = `</${tag}>`;
    const xsi = declarations.includes(' xmlns:xsi=') ? '' : ` xmlns:xsi="${SCHEMA_INSTANCE}"`;
    const nilAttributes = `${xsi} xsi:nil="true"`;
    return {
      start,
      end,
      nil: `${start}${nilAttributes}>${end}`,
      nilAttributes,
      inside: new Position(style, lineStart && lineStart + style.step, inside),
    };
  }

  attributeName(name: string, { namespace, prefix }: Namespace): string {
    return namespace
      ? `${prefix ?? this.style.prefixes.get(namespace)}:${encodeName(name)}`
      : encodeName(name);
  }
}

/** By their prefixes. An attribute can be in a namespace only by a prefix, so it gets one where it names none. */
function namespacesOf(type: BodyType): Map<string, string> {
  const all = xmlOptionsWithin(type);
  const namespaces = new Map<string, string>();
  for (const { prefix, namespace } of all)
    if (prefix && namespace) namespaces.set(prefix, namespace);
  for (const { attribute, namespace } of all) {
    if (!attribute || !namespace || [...namespaces.values()].includes(namespace)) continue;
    let count = 1;
    while (namespaces.has(`ns${count}`)) count++;
    namespaces.set(namespace === SCHEMA_INSTANCE ? 'xsi' : `ns${count}`, namespace);
  }
  return namespaces;
}

import type { BodyType, TextDialect } from '#core/public';
import { xmlOptionsWithin, type Namespace } from '#internal';
import { encodeName, escapeAttribute, XSI_NAMESPACE } from './xml-syntax';

/** What is the same throughout a document. */
interface DocumentSettings {
  readonly dialect: TextDialect;
  /** One level of indentation. With `''`, the document has no line breaks either. */
  readonly indent: string;
  /** For attributes that name a namespace but no prefix. */
  readonly prefixesByUri: ReadonlyMap<string, string>;
}

/** The markup of one element, prepared once for all the values that are written in it. */
export interface Tags {
  /** Any line break, then the start tag without its `>`, so that attributes can follow. */
  readonly unclosedStart: string;
  readonly end: string;
  /** The whole element for the value null. */
  readonly nilElement: string;
  /** ` xsi:nil="true"`, with a declaration of the prefix if one is needed. */
  readonly nilAttributes: string;
  /** The context of the element's children. */
  readonly childContext: WriteContext;
}

/** The indentation and the namespaces that are in force where an element is written. */
export class WriteContext {
  private constructor(
    private readonly settings: DocumentSettings,
    /** What stands before a tag: a line break and the indentation, or nothing. */
    readonly lineBreak: string,
    private readonly defaultUri: string,
    /** The `xmlns:prefix` attributes. Only the root has any. */
    private readonly prefixDeclarations = '',
  ) {}

  static forRoot(type: BodyType, dialect: TextDialect, indent: string): WriteContext {
    const prefixesByUri = new Map<string, string>();
    let declarations = '';
    for (const [prefix, uri] of assignPrefixes(type)) {
      prefixesByUri.set(uri, prefix);
      // XML itself defines the prefix `xml`.
      if (prefix !== 'xml') declarations += ` xmlns:${prefix}="${escapeAttribute(uri)}"`;
    }

    const lineBreak = indent ? '\n' : '';
    return new WriteContext({ dialect, indent, prefixesByUri }, lineBreak, '', declarations);
  }

  get dialect(): TextDialect {
    return this.settings.dialect;
  }

  /** For the children of an element that also has text, which indentation would change. */
  withoutIndentation(): WriteContext {
    return new WriteContext(this.settings, '', this.defaultUri);
  }

  tagsOf(name: string, { namespace: uri = '', prefix }: Namespace): Tags {
    const { settings, lineBreak, prefixDeclarations } = this;
    const qualifiedName = prefix ? `${prefix}:${encodeName(name)}` : encodeName(name);

    // An element with no prefix gets into its namespace by making that the default one.
    const defaultUri = prefix ? this.defaultUri : uri;
    const xmlns = defaultUri === this.defaultUri ? '' : ` xmlns="${escapeAttribute(defaultUri)}"`;
    const unclosedStart = `${lineBreak}<${qualifiedName}${xmlns}${prefixDeclarations}`;
    const end = `</${qualifiedName}>`;

    const declaresXsi = prefixDeclarations.includes(' xmlns:xsi=');
    const xsiDeclaration = declaresXsi ? '' : ` xmlns:xsi="${XSI_NAMESPACE}"`;
    const nilAttributes = `${xsiDeclaration} xsi:nil="true"`;

    const childLineBreak = lineBreak ? lineBreak + settings.indent : '';
    return {
      unclosedStart,
      end,
      nilElement: `${unclosedStart}${nilAttributes}>${end}`,
      nilAttributes,
      childContext: new WriteContext(settings, childLineBreak, defaultUri),
    };
  }

  attributeNameOf(name: string, { namespace: uri, prefix }: Namespace): string {
    if (!uri) return encodeName(name);
    return `${prefix ?? this.settings.prefixesByUri.get(uri)}:${encodeName(name)}`;
  }
}

/**
 * The namespace URIs that a type writes with a prefix, by prefix. An attribute can be in a
 * namespace only through a prefix, so one that declares none gets `ns1`, `ns2` and so on.
 */
function assignPrefixes(type: BodyType): Map<string, string> {
  const allOptions = xmlOptionsWithin(type);
  const urisByPrefix = new Map<string, string>();

  for (const { prefix, namespace: uri } of allOptions) {
    if (prefix && uri) urisByPrefix.set(prefix, uri);
  }

  for (const { attribute, namespace: uri } of allOptions) {
    if (!attribute || !uri) continue;

    const hasPrefix = [...urisByPrefix.values()].includes(uri);
    if (!hasPrefix) urisByPrefix.set(generatePrefix(uri, urisByPrefix), uri);
  }
  return urisByPrefix;
}

function generatePrefix(uri: string, urisByPrefix: ReadonlyMap<string, string>): string {
  if (uri === XSI_NAMESPACE) return 'xsi';

  let number = 1;
  while (urisByPrefix.has(`ns${number}`)) number++;
  return `ns${number}`;
}

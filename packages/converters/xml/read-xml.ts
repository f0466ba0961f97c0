import { TextDialect, type BindOptions, type BodyType, type InputMessage } from '#core/public';
import { ownElement, ANY_NAMESPACE, type Namespace } from '#internal';
import { bindItems } from '../shared/bind-items';
import { itemOf } from '../shared/is-compound';
import { alternativesOf, isElement } from './field-sources';
import { locate } from './locate-in-xml';
import { XmlFramer, type Piece } from './xml-framer';
import type { XmlOptions } from './xml-options';
import { isBlank } from './xml-syntax';
import { isIgnored, itemRules, tag, XmlData, type ItemRules } from './xml-to-data';
import { isNil, XmlTree, type XmlNode } from './xml-tree';

/** The parser takes some 30 bytes for each character of a piece. */
const PIECE_LENGTH = 32 * 1024;
/** How many of a list's first items are kept, so that a fault which is found at its end can still name a field's line. */
const KEPT_ITEMS = 1000;
/** `error`, `apiError` or `ErrorResponse`, but neither `errorLog` nor `default`. */
const FAILURE =
  /(?:^| )(?:error|fault|exception)(?: (?:response|message|info|details?|result|report))?$/;

/** The reading of one document. */
export class XmlReading {
  private readonly tree = new XmlTree();
  private readonly data = new XmlData();
  private readonly dialect: TextDialect;
  /** A child of the root that was no item. */
  private ignored: XmlNode | undefined;

  constructor(
    private readonly input: InputMessage,
    private readonly type: BodyType,
    private readonly options: XmlOptions,
  ) {
    this.dialect = new TextDialect(options);
  }

  async whole(): Promise<unknown> {
    if (itemOf(this.type)) return this.list();
    for await (const { failure } of this.pieces(false)) if (failure) throw failure;
    return this.bindRoot();
  }

  async *items(): AsyncGenerator {
    const { dialect } = this;
    const { limits } = this.input;
    let index = 0;
    for await (const [rules, nodes] of this.batches(true)) {
      for (const node of nodes) {
        const options = {
          dialect,
          limits,
          index: index++,
          locate: (path: Path): Place => locateIn(rules, node, path),
        };
        yield rules.item.fromText(this.data.item(rules, node), options);
      }
    }
    if (index === 0) this.bindRoot();
  }

  private async list(): Promise<unknown> {
    const lines: number[] = [];
    const kept = new Map<unknown, XmlNode>();
    let rules: ItemRules | undefined;
    let current: XmlNode | undefined;
    const list = bindItems(this.type, {
      dialect: this.dialect,
      limits: this.input.limits,
      locate: ([index, ...path]): Place => {
        const node = index === lines.length - 1 ? current : kept.get(index);
        return node && rules
          ? locateIn(rules, node, path)
          : { line: lines[index as number] ?? this.root.line };
      },
    });
    for await (const batch of this.batches(false)) {
      [rules] = batch;
      for (current of batch[1]) {
        if (lines.length < KEPT_ITEMS) kept.set(lines.length, current);
        lines.push(current.line);
        if (!list.add(this.data.item(rules, current))) return list.finish();
      }
    }
    return lines.length > 0 ? list.finish() : this.bindRoot();
  }

  /** The root's items, as many at a time as a piece completes. */
  private async *batches(streamed: boolean): AsyncGenerator<readonly [ItemRules, XmlNode[]]> {
    let rules: ItemRules | undefined;
    for await (const { failure } of this.pieces(streamed)) {
      const { root } = this.tree;
      const hasText = root !== undefined && !isBlank(root.text);
      // Text is left to grow until it can be quoted.
      if (hasText && (root.children || root.text.length > 200))
        this.refuse(this.data.strayText(this.type, root));
      const children = this.tree.takeChildren();
      if (root && children.length > 0) {
        if (isNil(root)) this.refuse(this.data.fault(root, `${tag(root)} is nil, but has items.`));
        const known = (rules ??= itemRules(this.type, {}, this.rootSpace()));
        const items = children.filter((child) => !isIgnored(known, child, root));
        this.ignored ??= items.length === 0 ? children[0] : undefined;
        yield [known, items];
      }
      if (failure) throw failure;
    }
  }

  private async *pieces(streamed: boolean): AsyncGenerator<Piece> {
    const { input, options, tree } = this;
    const framer = new XmlFramer({
      limits: input.limits,
      streamed,
      ignoresDoctype: options.doctype === 'ignore',
    });
    const added = (piece: Piece): Piece => {
      tree.add(piece);
      return piece;
    };
    for await (const chunk of await textOf(input, options)) {
      for (let at = 0; at < chunk.length; at += PIECE_LENGTH) {
        const piece = framer.push(chunk.slice(at, at + PIECE_LENGTH));
        if (piece) yield added(piece);
      }
    }
    yield added(framer.end());
  }

  /** For any type but a list, and for a list with no items. */
  private bindRoot(): unknown {
    const { type, root, data, dialect } = this;
    const space = this.rootSpace();
    if (itemOf(type) && isBlank(root.text) && isFailure(root, type))
      this.refuse(
        data.fault(
          root,
          `Expected the items of ${type.name}, but found ${tag(root)}, which reports an error.`,
        ),
      );
    const source = this.ignored ? { ...root, children: [this.ignored] } : root;
    return type.fromText(data.read(type, source, space), {
      dialect,
      limits: this.input.limits,
      locate: (path) => locate({ type, nodes: [root], space }, path),
    });
  }

  /** Throws if the root is not the declared one. */
  private rootSpace(): Namespace {
    const elements = alternativesOf(this.type).map((type) =>
      ownElement(type, type.name, ANY_NAMESPACE),
    );
    const element = elements.find((each) => isElement(each, this.root));
    return element?.space ?? this.refuse(this.data.wrongElement(elements, this.root));
  }

  private get root(): XmlNode {
    return this.tree.root as XmlNode;
  }

  /** Reports a fault of the whole as binding does. */
  private refuse(fault: unknown): never {
    this.type.fromText(fault);
    throw fault;
  }
}

type Path = readonly (string | number)[];
type Place = ReturnType<NonNullable<BindOptions['locate']>>;

function locateIn({ item, elements }: ItemRules, node: XmlNode, path: Path): Place {
  const { space = ANY_NAMESPACE } = elements.find((each) => isElement(each, node)) ?? {};
  return locate({ type: item, nodes: [node], space }, path);
}

/** As `<error code="401"/>` is, unless errors are what the list holds. */
function isFailure({ name }: XmlNode, list: BodyType): boolean {
  const wordsOf = (text: string): string =>
    text.replace(/(?<=[a-z])(?=[A-Z])|[_.-]/g, ' ').toLowerCase();
  const ownNames = [list.name, list.xml?.name, list.item?.name, list.item?.xml?.name];
  const holdsErrors = ownNames.some((own) => own && FAILURE.test(wordsOf(own)));
  return FAILURE.test(wordsOf(name)) && !/^(?:Array|List)Of/i.test(name) && !holdsErrors;
}

/** A converter that builds on this one may hand in an input whose `text` it has replaced. */
async function textOf(
  input: InputMessage,
  { fallbackCharset }: XmlOptions,
): Promise<AsyncIterable<string> | string[]> {
  const options = { declaredCharset, fallbackCharset };
  return Object.hasOwn(input, 'text') ? [await input.text(options)] : input.textChunks(options);
}

function declaredCharset(start: string): string | undefined {
  return /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([A-Za-z][\w.-]*)["']/.exec(start)?.[1];
}

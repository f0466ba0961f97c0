import { TextDialect, type BodyType, type InputMessage, type ReadError } from '#core/public';
import { ANY_NAMESPACE, elementOfType, type Namespace } from '#internal';
import { DataRecords } from '../imports/data-records';
import type { ImportContext, RecordBatches } from '../imports/source';
import { bindItems } from '../shared/bind-items';
import { itemOf } from '../shared/is-compound';
import {
  alternativesOf,
  findMatchingElement,
  isIgnored,
  itemRulesOf,
  type ItemRules,
} from './item-rules';
import { locate, locateInItem, type Path, type Place } from './locate-in-xml';
import { XmlFaults } from './xml-faults';
import { XmlFramer, type Fragment } from './xml-framer';
import { isNil, type XmlNode } from './xml-node';
import type { XmlOptions } from './xml-options';
import { isBlank } from './xml-syntax';
import { NodeReader } from './xml-to-data';
import { XmlTree } from './xml-tree';

/** How much text is framed at a time. The parser takes some 30 bytes for each character. */
const MAX_SLICE_LENGTH = 32 * 1024;

/**
 * How many of a list's first items keep their nodes, so that a fault which is found at the list's
 * end can still name a field's line. Later items keep only their own line.
 */
const MAX_RETAINED_ITEMS = 1000;

/** How much text a list's root may gather before it is refused, so that there is some to quote. */
const MAX_ROOT_TEXT_LENGTH = 200;

/** Matches the words of `error`, `apiError` or `ErrorResponse`, but not `errorLog` or `default`. */
const ERROR_WORDS =
  /(?:^| )(?:error|fault|exception)(?: (?:response|message|info|details?|result|report))?$/;

/** The items of the root that one fragment completed. */
interface ItemBatch {
  readonly rules: ItemRules;
  readonly nodes: readonly XmlNode[];
}

/**
 * Reads one document. `XmlFramer` checks the text and cuts it into fragments, `XmlTree` parses them
 * into nodes, `NodeReader` turns the nodes into plain data, and the type binds that data.
 */
export class DocumentReader {
  private readonly tree = new XmlTree();
  private readonly faults = new XmlFaults();
  private readonly nodeReader = new NodeReader(this.faults);
  private readonly dialect: TextDialect;
  /** A child of the root that was ignored. If no item is found, it may be reported as misnamed. */
  private ignoredChild: XmlNode | undefined;

  constructor(
    private readonly input: InputMessage,
    private readonly type: BodyType,
    private readonly options: XmlOptions,
  ) {
    this.dialect = new TextDialect(options);
  }

  /** Reads all of the document as one value. */
  async read(): Promise<unknown> {
    if (itemOf(this.type)) return this.readList();

    for await (const { error } of this.parseFragments(false)) {
      if (error) throw error;
    }
    return this.bindRoot();
  }

  /** Yields the root's items as they arrive. */
  async *readItems(): AsyncGenerator {
    const { dialect, nodeReader } = this;
    const { limits } = this.input;

    let index = 0;
    for await (const items of this.streamItems()) {
      for (const { rules, node } of items) {
        const data = nodeReader.readListChild(rules, node);
        const locatePath = (path: Path): Place => locateInItem(rules, node, path);
        yield rules.itemType.fromText(data, { dialect, limits, index, locate: locatePath });
        index++;
      }
    }
  }

  /** As `readItems`, for an import. */
  readRecords(context: ImportContext): RecordBatches {
    return new DataRecords(context, this.dialect).bindAll(this.streamItems(), ({ rules, node }) => {
      // One `XmlFaults` makes only as many errors as a problem lists, so each item gets its own.
      const data = new NodeReader(new XmlFaults()).readListChild(rules, node);
      return { line: node.line, data };
    });
  }

  private async *streamItems(): AsyncGenerator<{ rules: ItemRules; node: XmlNode }[]> {
    let hasItems = false;
    for await (const { rules, nodes } of this.readBatches(true)) {
      hasItems ||= nodes.length > 0;
      yield nodes.map((node) => ({ rules, node }));
    }

    // With no items, binding the root still throws if it isn't a valid empty list.
    if (!hasItems) this.bindRoot();
  }

  /** Binds each item as it arrives, so that a long list's nodes are never all in memory. */
  private async readList(): Promise<unknown> {
    const itemLines: number[] = [];
    const retainedNodes = new Map<number, XmlNode>();
    let latestNode: XmlNode | undefined;
    let rules: ItemRules | undefined;

    const locatePath = ([firstKey, ...pathInItem]: Path): Place => {
      const index = firstKey as number;
      const node = index === itemLines.length - 1 ? latestNode : retainedNodes.get(index);
      if (node && rules) return locateInItem(rules, node, pathInItem);
      return { line: itemLines[index] ?? this.root.line };
    };
    const binding = bindItems(this.type, {
      dialect: this.dialect,
      limits: this.input.limits,
      locate: locatePath,
    });

    for await (const batch of this.readBatches(false)) {
      rules = batch.rules;
      for (const node of batch.nodes) {
        latestNode = node;
        if (itemLines.length < MAX_RETAINED_ITEMS) retainedNodes.set(itemLines.length, node);
        itemLines.push(node.line);

        const acceptsMore = binding.add(this.nodeReader.readListChild(rules, node));
        if (!acceptsMore) return binding.finish();
      }
    }
    return itemLines.length > 0 ? binding.finish() : this.bindRoot();
  }

  /** Takes the root's items out of the tree as fragments complete them. */
  private async *readBatches(isStreamed: boolean): AsyncGenerator<ItemBatch> {
    let rules: ItemRules | undefined;

    for await (const { error } of this.parseFragments(isStreamed)) {
      const { root } = this.tree;
      if (root) this.checkRootText(root);

      const children = this.tree.takeCompleteChildren();
      if (root && children.length > 0) {
        if (isNil(root)) this.refuse(this.faults.nilWithItems(root));
        rules ??= itemRulesOf(this.type, {}, this.checkRootElement());
        yield { rules, nodes: this.selectItems(rules, children) };
      }

      // The items that came before a syntax error are delivered first.
      if (error) throw error;
    }
  }

  /** Refuses text in a list's root. Short text in a childless root is left to `bindRoot`. */
  private checkRootText(root: XmlNode): void {
    if (isBlank(root.text)) return;

    const canQuote = root.children !== undefined || root.text.length > MAX_ROOT_TEXT_LENGTH;
    if (canQuote) this.refuse(this.faults.unexpectedText(this.type, root));
  }

  private selectItems(rules: ItemRules, children: readonly XmlNode[]): XmlNode[] {
    const { root } = this;
    const items = children.filter((child) => !isIgnored(rules, child, root));
    if (items.length === 0) this.ignoredChild ??= children[0];
    return items;
  }

  /** Parses the input into the tree, and yields each fragment once it has been added. */
  private async *parseFragments(isStreamed: boolean): AsyncGenerator<Fragment> {
    const { input, options, tree } = this;
    const ignoresDoctype = options.doctype === 'ignore';
    const framer = new XmlFramer({ limits: input.limits, isStreamed, ignoresDoctype });

    for await (const chunk of await textChunksOf(input, options)) {
      for (let start = 0; start < chunk.length; start += MAX_SLICE_LENGTH) {
        const fragment = framer.push(chunk.slice(start, start + MAX_SLICE_LENGTH));
        if (!fragment) continue;

        tree.add(fragment);
        yield fragment;
      }
    }

    const lastFragment = framer.end();
    tree.add(lastFragment);
    yield lastFragment;
  }

  /** Binds the complete root element. A list comes here only if it has no items. */
  private bindRoot(): unknown {
    const { type, root, dialect, ignoredChild } = this;
    const namespace = this.checkRootElement();

    const isErrorReport = itemOf(type) && isBlank(root.text) && reportsError(root, type);
    if (isErrorReport) this.refuse(this.faults.errorInsteadOfList(type, root));

    const node = ignoredChild ? { ...root, children: [ignoredChild] } : root;
    return type.fromText(this.nodeReader.read(type, node, namespace), {
      dialect,
      limits: this.input.limits,
      locate: (path) => locate({ type, nodes: [root], namespace }, path),
    });
  }

  /** Throws unless the root is the declared element. Returns the namespace declared for it. */
  private checkRootElement(): Namespace {
    const expected = alternativesOf(this.type).map((type) =>
      elementOfType(type, type.name, ANY_NAMESPACE),
    );
    const element = findMatchingElement(expected, this.root);
    if (!element) this.refuse(this.faults.wrongElement(expected, this.root));

    return element.namespace;
  }

  /** Only for use after the root's start tag. The framer refuses a document that has none. */
  private get root(): XmlNode {
    return this.tree.root as XmlNode;
  }

  /** Throws a fault of the whole document. Binding it gives it the same form as any other fault. */
  private refuse(fault: ReadError): never {
    this.type.fromText(fault);
    throw fault;
  }
}

/**
 * Whether a root with no items is an error report, such as `<error code="401"/>`, which must not
 * pass for an empty list. `<ArrayOfError/>` is not, nor is any root of a list that holds errors.
 */
function reportsError(root: XmlNode, list: BodyType): boolean {
  const declaredNames = [list.name, list.xml?.name, list.item?.name, list.item?.xml?.name];
  const holdsErrors = declaredNames.some((name) => name !== undefined && isErrorName(name));
  const isNamedLikeList = /^(?:Array|List)Of/i.test(root.name);
  return isErrorName(root.name) && !isNamedLikeList && !holdsErrors;
}

function isErrorName(name: string): boolean {
  // `apiError`, `api_error` and `api-error` all become `api error`.
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[_.-]/g, ' ').toLowerCase();
  return ERROR_WORDS.test(words);
}

async function textChunksOf(
  input: InputMessage,
  { fallbackCharset }: XmlOptions,
): Promise<AsyncIterable<string> | string[]> {
  const options = { declaredCharset, fallbackCharset };

  // A converter that builds on this one may pass an input whose `text` method it has replaced.
  if (Object.hasOwn(input, 'text')) return [await input.text(options)];
  return input.textChunks(options);
}

/** The encoding that the XML declaration names, if the document starts with one. */
function declaredCharset(documentStart: string): string | undefined {
  return /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([A-Za-z][\w.-]*)["']/.exec(documentStart)?.[1];
}

import type { BodyType, ReadError } from '#core/public';
import { quote, type ElementName, type Namespace } from '#internal';
import { PartErrors } from '../shared/part-errors';
import type { XmlNode } from './xml-node';
import { shortenName } from './xml-syntax';

const MAX_URI_LENGTH_IN_MESSAGE = 200;

/**
 * Creates the errors for well-formed XML that doesn't fit the declared type. They are returned, not
 * thrown: each takes a value's place in the data, and binding reports it with that value's path.
 */
export class XmlFaults {
  private readonly errors = new PartErrors();

  /** The element holds text where fields or items belong. */
  unexpectedText(type: BodyType, node: XmlNode): ReadError {
    const expected = `the ${type.item ? 'items' : 'fields'} of ${type.name} in ${tagOf(node)}`;
    const found = `the text ${quote(node.text.trim())}`;
    return this.create(node, `Expected ${expected}, but found ${found}.`);
  }

  wrongElement(expected: readonly ElementName[], node: XmlNode): ReadError {
    const nameMatch = expected.find(({ name, declared }) => !declared || name === node.name);
    if (nameMatch) return this.wrongNamespace(node, nameMatch.namespace);

    const tags = new Set(expected.map(({ name }) => `<${name}>`));
    return this.create(node, `Expected ${[...tags].join(' or ')}, but found ${tagOf(node)}.`);
  }

  wrongNamespace(node: XmlNode, { namespace: expectedUri }: Namespace): ReadError {
    const foundUri = node.namespaceUri.slice(0, MAX_URI_LENGTH_IN_MESSAGE);
    const expected = expectedUri ? `the namespace "${expectedUri}"` : 'no namespace';
    const found = foundUri ? JSON.stringify(foundUri) : 'none';
    return this.create(node, `Expected ${tagOf(node)} in ${expected}, but it is in ${found}.`);
  }

  elementInText(node: XmlNode, child: XmlNode): ReadError {
    return this.create(
      child,
      `Expected text in ${tagOf(node)}, but found the element ${tagOf(child)}. Write < as &lt;.`,
    );
  }

  attributeInsteadOfText(node: XmlNode, attribute: XmlNode): ReadError {
    const found = `only the attribute ${quote(attribute.name)}`;
    return this.create(
      node,
      `Expected text in ${tagOf(node)}, but found ${found}. Put the value inside the element.`,
    );
  }

  /** A field that takes one value has `count` sources. */
  repeated(first: XmlNode, second: XmlNode, count: number): ReadError {
    return this.create(second, `${quote(first.name)} is given ${count} times. Keep one.`);
  }

  itemInsteadOfList(itemType: BodyType, node: XmlNode): ReadError {
    return this.create(
      node,
      `Expected a list, but ${tagOf(node)} is a single ${itemType.name}. Put an element around it.`,
    );
  }

  extraWrapper(itemType: BodyType, node: XmlNode): ReadError {
    return this.create(
      node,
      `${tagOf(node)} has none of the fields of ${itemType.name}. ` +
        'Put the items directly inside the list.',
    );
  }

  nilWithItems(root: XmlNode): ReadError {
    return this.create(root, `${tagOf(root)} is nil, but has items.`);
  }

  errorInsteadOfList(list: BodyType, root: XmlNode): ReadError {
    return this.create(
      root,
      `Expected the items of ${list.name}, but found ${tagOf(root)}, which reports an error.`,
    );
  }

  private create(node: XmlNode, message: string): ReadError {
    return this.errors.add(message, node.line);
  }
}

/** A node as a message shows it: `<book>`. */
export function tagOf({ name }: XmlNode): string {
  return `<${shortenName(name)}>`;
}

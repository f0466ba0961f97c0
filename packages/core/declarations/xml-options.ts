/** How a model or a list class stands in XML. */
export interface XmlTypeOptions {
  /** The element's name, in XML alone. A document's root must then have it. */
  readonly name?: string;
  /** A URI, which must match on reading. `''` is no namespace. */
  readonly namespace?: string;
  /** The prefix to write the namespace with. Any is read. `'xml'` needs no namespace, and gives `xml:lang`. */
  readonly prefix?: string;
  /** For a list, the name of each item's element. */
  readonly itemName?: string;
}

/** How a field stands in XML. Its element is in its model's namespace, and its attribute in none, unless it names one. */
export interface XmlFieldOptions extends XmlTypeOptions {
  readonly attribute?: boolean;
  /** It is the text of its model's own element. */
  readonly text?: boolean;
  /** For a list, whether one element stands around the items. With `false`, the field's element is repeated. */
  readonly wrapped?: boolean;
}

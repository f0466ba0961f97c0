/** The `xml` option of a model or a list class: how its element is named. */
export interface XmlTypeOptions {
  /** The element's name, in XML alone. A document's root must then have it. */
  readonly name?: string;
  /** A URI, which must match on reading. `''` is no namespace. */
  readonly namespace?: string;
  /**
   * The prefix to write the namespace with. Any prefix is read. `'xml'` needs no namespace, and
   * gives `xml:lang`.
   */
  readonly prefix?: string;
  /** For a list, the name of each item's element. */
  readonly itemName?: string;
}

/**
 * The `xml` option of a field. Without a `namespace`, an element is in its model's namespace, and
 * an attribute is in none.
 */
export interface XmlFieldOptions extends XmlTypeOptions {
  /** The field is an attribute of its model's element. */
  readonly attribute?: boolean;
  /** The field is the text of its model's own element. */
  readonly text?: boolean;
  /**
   * For a list, whether one element stands around the items. With `false`, the field's element is
   * repeated.
   */
  readonly wrapped?: boolean;
}

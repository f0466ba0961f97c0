// A HAL model is written as a document: a value of a class that is made at run time, and has the
// fields `_links`, `_embedded` and `page`. The ordinary JSON and XML converters then write that.
import { Field, Model, oneOf, type BodyType, type FieldOptions, type TypeRef } from 'conneg';
import { Link, type Links } from './link';

/** A value of a type that `createDocumentType` has made. */
export type Document = Record<string, unknown>;

/** A property, with the arguments of its `@Field`. */
export type FieldDeclaration = readonly [property: string, type: TypeRef, options?: FieldOptions];

/** What differs between HAL in JSON and HAL in XML. */
export interface HalFormat {
  readonly mediaTypes: readonly string[];
  readonly linksField: FieldDeclaration;
  /** The name of the type that has an item's fields and its links. */
  entityNameOf(itemName: string): string;
  /** Returns the value of a document's `_links`. */
  writeLinks(links: Links, baseUrl: string): unknown;
  /** Takes the value of a document's `_links`. */
  readLinks(value: unknown): Links;
}

/** Where a page stands in its list. */
@Model({ name: 'PageMetadata' })
export class PageMetadata {
  @Field(Number, { integer: true }) size = 0;
  @Field(Number, { integer: true }) totalElements = 0;
  @Field(Number, { integer: true }) totalPages = 0;
  /** The page's number, counted from 0. */
  @Field(Number, { integer: true }) number = 0;
}

/** A link in JSON: `{ "href": "…" }`. */
interface LinkObject {
  href: string;
  templated?: boolean | undefined;
}

/** A link in XML: `<link rel="self" href="…"/>`. */
@Model({ name: 'link' })
class LinkElement implements LinkObject {
  @Field(String, { xml: { attribute: true } }) rel!: string;
  @Field(String, { xml: { attribute: true } }) href!: string;
  @Field(Boolean, { optional: true, xml: { attribute: true } }) templated?: boolean;
}

type Relation = [rel: string, target: Link | readonly Link[]];

/** Leaves out the relations whose link is `false` or missing. */
function relationsOf(links: Links): Relation[] {
  return Object.entries(links).filter((entry): entry is Relation => Boolean(entry[1]));
}

function toLinkObject(link: Link, baseUrl: string): LinkObject {
  // `templated` is written only where it is true.
  return { href: link.toUrl(baseUrl), templated: link.templated || undefined };
}

function fromLinkObject({ href, templated }: LinkObject): Link {
  return new Link(href, templated);
}

export const HAL_JSON: HalFormat = {
  mediaTypes: ['application/hal+json', 'application/json'],
  linksField: [
    '_links',
    Object,
    { optional: true, description: 'Links by their relation, each with an `href`.' },
  ],
  entityNameOf: (itemName) => `${itemName}Model`,

  writeLinks(links, baseUrl) {
    const entries = relationsOf(links).map(([rel, target]) => {
      if (target instanceof Link) return [rel, toLinkObject(target, baseUrl)] as const;
      return [rel, target.map((link) => toLinkObject(link, baseUrl))] as const;
    });
    return Object.fromEntries<LinkObject | LinkObject[]>(entries);
  },

  readLinks(value) {
    const targetsByRel = (value ?? {}) as Record<string, LinkObject | LinkObject[]>;
    const entries = Object.entries(targetsByRel).map(([rel, target]): Relation => {
      if (Array.isArray(target)) return [rel, target.map(fromLinkObject)];
      return [rel, fromLinkObject(target)];
    });
    return Object.fromEntries(entries);
  },
};

export const HAL_XML: HalFormat = {
  mediaTypes: ['application/xml', 'text/xml'],
  linksField: ['_links', [LinkElement], { optional: true }],
  entityNameOf: (itemName) => itemName,

  writeLinks(links, baseUrl) {
    return relationsOf(links).flatMap(([rel, target]) =>
      [target].flat().map((link) => ({ rel, ...toLinkObject(link, baseUrl) })),
    );
  },

  readLinks(value) {
    const elements = (value ?? []) as LinkElement[];
    const targetsByRel = new Map<string, Link | Link[]>();
    for (const element of elements) {
      // A relation becomes an array with its second element.
      const earlier = targetsByRel.get(element.rel);
      const link = fromLinkObject(element);
      targetsByRel.set(element.rel, earlier ? [earlier, link].flat() : link);
    }
    return Object.fromEntries(targetsByRel);
  },
};

/** Does what `@Field` on a property of this class would do. */
export function declareField(prototype: object, [property, type, options]: FieldDeclaration): void {
  const decorate = Field(type, options) as (target: object, key: string) => void;
  decorate(prototype, property);
}

/** Makes a model class at run time, with the decorators that a user would write. */
export function createDocumentType(name: string, fields: readonly FieldDeclaration[]): TypeRef {
  class DocumentClass {}
  Model({ name })(DocumentClass);
  for (const field of fields) declareField(DocumentClass.prototype, field);
  return DocumentClass;
}

/** The type with an item's fields and `_links`. For a union, each member gets `_links`. */
export function createEntityType(item: BodyType, format: HalFormat): TypeRef {
  if (item.kind !== 'model') {
    throw new Error(`a HAL model holds a type with fields, which ${item.name} is not`);
  }
  const name = format.entityNameOf(item.name);

  if (item.members && item.discriminator) {
    const members = Array.from(
      item.members,
      ([tag, member]) => [tag, createEntityType(member, format)] as const,
    );
    return oneOf(item.discriminator, Object.fromEntries(members), { name });
  }

  const itemFields = item.fields.map(({ property, type, ...options }): FieldDeclaration => [
    property,
    type,
    options,
  ]);
  return createDocumentType(name, [...itemFields, format.linksField]);
}

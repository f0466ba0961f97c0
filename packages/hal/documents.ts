import { Field, Model, oneOf, type BodyType, type FieldOptions, type TypeRef } from 'conneg';
import { Link, type Links } from './link';

/** A document as the converters see it: a value of one of the classes made here. */
export type Document = Record<string, unknown>;

type FieldEntry = readonly [property: string, type: TypeRef, options?: FieldOptions];

/** How links and embedded items appear in one family of formats. */
export interface Notation {
  readonly mediaTypes: readonly string[];
  readonly links: FieldEntry;
  entityName(item: string): string;
  writeLinks(links: Links, baseUrl: string): unknown;
  readLinks(written: unknown): Links;
}

/** Where a page stands in its list. */
@Model({ name: 'PageMetadata' })
export class PageMetadata {
  @Field(Number, { integer: true }) size = 0;
  @Field(Number, { integer: true }) totalElements = 0;
  @Field(Number, { integer: true }) totalPages = 0;
  /** Counted from 0. */
  @Field(Number, { integer: true }) number = 0;
}

interface LinkObject {
  href: string;
  templated?: boolean | undefined;
}

@Model({ name: 'link' })
class LinkElement implements LinkObject {
  @Field(String, { xml: { attribute: true } }) rel!: string;
  @Field(String, { xml: { attribute: true } }) href!: string;
  @Field(Boolean, { optional: true, xml: { attribute: true } }) templated?: boolean;
}

function relationsOf(links: Links): [string, Link | readonly Link[]][] {
  return Object.entries(links).filter((entry): entry is [string, Link | readonly Link[]] =>
    Boolean(entry[1]),
  );
}

function toObject(link: Link, baseUrl: string): LinkObject {
  return { href: link.toUrl(baseUrl), templated: link.templated || undefined };
}

function toLink({ href, templated }: LinkObject): Link {
  return new Link(href, templated);
}

export const HAL_JSON: Notation = {
  mediaTypes: ['application/hal+json', 'application/json'],
  links: [
    '_links',
    Object,
    { optional: true, description: 'Links by their relation, each with an `href`.' },
  ],
  entityName: (item) => `${item}Model`,
  writeLinks: (links, baseUrl) =>
    Object.fromEntries(
      relationsOf(links).map(([rel, to]) => [
        rel,
        to instanceof Link ? toObject(to, baseUrl) : to.map((link) => toObject(link, baseUrl)),
      ]),
    ),
  readLinks: (written) =>
    Object.fromEntries(
      Object.entries((written ?? {}) as Record<string, LinkObject | LinkObject[]>).map(
        ([rel, to]) => [rel, Array.isArray(to) ? to.map(toLink) : toLink(to)],
      ),
    ),
};

export const HAL_XML: Notation = {
  mediaTypes: ['application/xml', 'text/xml'],
  links: ['_links', [LinkElement], { optional: true }],
  entityName: (item) => item,
  writeLinks: (links, baseUrl) =>
    relationsOf(links).flatMap(([rel, to]) =>
      [to].flat().map((link) => ({ rel, ...toObject(link, baseUrl) })),
    ),
  readLinks(written) {
    const links = new Map<string, Link | Link[]>();
    for (const element of (written ?? []) as LinkElement[]) {
      const earlier = links.get(element.rel);
      links.set(element.rel, earlier ? [earlier, toLink(element)].flat() : toLink(element));
    }
    return Object.fromEntries(links);
  },
};

/** A model class, made at run time with the decorators that a user would write. */
export function documentType(name: string, fields: readonly FieldEntry[]): TypeRef {
  class Made {}
  Model({ name })(Made);
  for (const [property, type, options] of fields)
    (Field(type, options) as (target: object, key: string) => void)(Made.prototype, property);
  return Made;
}

/** The item's own fields, and its links beside them. */
export function entityDocumentType(item: BodyType, notation: Notation): TypeRef {
  if (item.kind !== 'model')
    throw new Error(`a HAL model holds a type with fields, which ${item.name} is not`);
  if (item.members && item.discriminator) {
    const members = Array.from(
      item.members,
      ([tag, member]) => [tag, entityDocumentType(member, notation)] as const,
    );
    return oneOf(item.discriminator, Object.fromEntries(members), {
      name: notation.entityName(item.name),
    });
  }
  const own = item.fields.map(({ property, type, ...options }): FieldEntry => [
    property,
    type,
    options,
  ]);
  return documentType(notation.entityName(item.name), [...own, notation.links]);
}

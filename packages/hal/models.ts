import {
  bodyTypeOf,
  Field,
  mapOf,
  ReadError,
  shapedAs,
  type BodyType,
  type OutputMessage,
  type Shape,
  type ShapedType,
  type TypeRef,
  type ValueOf,
} from 'conneg';
import {
  documentType,
  entityDocumentType,
  HAL_JSON,
  HAL_XML,
  PageMetadata,
  type Document,
  type Notation,
} from './documents';
import type { Links } from './link';
import { announcePages } from './page-links';
import type { Pageable } from './pageable';

/**
 * One value with its links.
 *
 * @example
 * @ResponseBody(EntityModel.type(Order))
 * one(id: number) { return EntityModel.of(order, { self: linkTo(OrderController, 'one', { id }) }); }
 */
export class EntityModel<T> {
  private constructor(
    readonly content: T,
    readonly links: Links,
  ) {}

  static of<T>(content: T, links: Links = {}): EntityModel<T> {
    return new EntityModel(content, links);
  }

  /** The type to declare in `@ResponseBody`. */
  static type<const R extends TypeRef>(item: R): () => ShapedType<EntityModel<ValueOf<R>>>;
  static type(item: TypeRef): () => ShapedType<EntityModel<unknown>> {
    return atStartUp(item, (type) =>
      shapedAs(...[HAL_JSON, HAL_XML].map((notation) => entityShape(type, notation)), {
        type,
        toShape: ({ content }) => content,
        fromShape: (content) => EntityModel.of(content),
      }),
    );
  }
}

/** Items, each with its own links, and the links of the whole. */
export class CollectionModel<T> {
  readonly content: readonly EntityModel<T>[];

  private constructor(
    items: Iterable<T | EntityModel<T>> = [],
    readonly links: Links,
  ) {
    this.content = asEntities(items);
  }

  static of<T>(items: Iterable<T | EntityModel<T>>, links: Links = {}): CollectionModel<T> {
    return new CollectionModel(items, links);
  }

  /** The type to declare in `@ResponseBody`. `relation` names the items in `_embedded`: by default as `orderList`. */
  static type<const R extends TypeRef>(
    item: R,
    relation?: string,
  ): () => ShapedType<CollectionModel<ValueOf<R>>>;
  static type(item: TypeRef, relation?: string): () => ShapedType<CollectionModel<unknown>> {
    return atStartUp(item, (type) =>
      listShapes<CollectionModel<unknown>>(type, relation, {
        paged: false,
        linksOf: ({ links }) => links,
        make: (items, links) => CollectionModel.of(items, links),
      }),
    );
  }
}

/** One page of a list. It gets `self`, `first`, `prev`, `next` and `last` links from the request, in a `Link` header too. */
export class PagedModel<T> {
  readonly content: readonly EntityModel<T>[];

  private constructor(
    items: Iterable<T | EntityModel<T>> = [],
    readonly page: Readonly<PageMetadata>,
    readonly links: Links,
  ) {
    this.content = asEntities(items);
  }

  static of<T>(
    items: Iterable<T | EntityModel<T>>,
    { page, size }: Pick<Pageable, 'page' | 'size'>,
    totalElements: number,
    links: Links = {},
  ): PagedModel<T> {
    return new PagedModel(
      items,
      {
        size,
        totalElements,
        totalPages: totalElements && Math.ceil(totalElements / size),
        number: page,
      },
      links,
    );
  }

  /** The type to declare in `@ResponseBody`. `relation` names the items in `_embedded`: by default as `orderList`. */
  static type<const R extends TypeRef>(
    item: R,
    relation?: string,
  ): () => ShapedType<PagedModel<ValueOf<R>>>;
  static type(item: TypeRef, relation?: string): () => ShapedType<PagedModel<unknown>> {
    return atStartUp(item, (type) =>
      listShapes<PagedModel<unknown>>(type, relation, {
        paged: true,
        linksOf: ({ page, links }, output) => ({ ...announcePages(page, output), ...links }),
        // A format with no envelope shows a client only the items.
        make: (
          items,
          links,
          page = { size: items.length, totalElements: items.length, totalPages: 1, number: 0 },
        ) => new PagedModel(items, page, links),
      }),
    );
  }
}

function asEntities<T>(items: Iterable<T | EntityModel<T>>): EntityModel<T>[] {
  return Array.from(items, (item) => (item instanceof EntityModel ? item : EntityModel.of(item)));
}

// Where a model is written with no declared type, its class is taken for one, and so says what is missing.
for (const { name, prototype } of [EntityModel, CollectionModel, PagedModel]) {
  const undeclared = (): never => {
    throw new TypeError(
      `it needs its item type: declare it with @ResponseBody(${name}.type(Item))`,
    );
  };
  (Field(undeclared) as (target: object, key: string) => void)(prototype, 'content');
}

/** Waits until the type is needed, when the classes that the item refers to have all been defined. */
function atStartUp<T>(item: TypeRef, make: (type: BodyType) => ShapedType<T>): () => ShapedType<T> {
  let made: ShapedType<T> | undefined;
  return () => (made ??= make(bodyTypeOf(item, 'response')));
}

function entityShape(item: BodyType, notation: Notation): Shape<EntityModel<unknown>> {
  return {
    mediaTypes: notation.mediaTypes,
    type: entityDocumentType(item, notation),
    toShape: ({ content, links }, { baseUrl }) => ({
      ...fieldsOf(content, item),
      _links: notation.writeLinks(links, baseUrl),
    }),
    fromShape: (document) =>
      EntityModel.of(
        item.fromPlain(item.toPlain(document)),
        notation.readLinks((document as Document)._links),
      ),
  };
}

/** Those that the type writes for this very value, which may be a subclass's instance or one branch of a union. */
function fieldsOf(content: unknown, item: BodyType): Document {
  const plain = item.toPlain(content) as Document;
  const { discriminator, members } = item;
  const { fields } = members?.get(String(plain[discriminator ?? ''])) ?? item;
  const written = fields.filter(({ name }) => Object.hasOwn(plain, name));
  return Object.fromEntries(
    written.map(({ name, property }) => [
      property,
      name === discriminator ? plain[name] : (content as Document)[property],
    ]),
  );
}

interface ListKind<M> {
  readonly paged: boolean;
  linksOf(model: M, output: OutputMessage): Links;
  make(items: EntityModel<unknown>[], links: Links, page?: PageMetadata): M;
}

function listShapes<M extends { content: readonly EntityModel<unknown>[]; page?: PageMetadata }>(
  item: BodyType,
  named: string | undefined,
  kind: ListKind<M>,
): ShapedType<M> {
  const relation = named ?? `${item.name.charAt(0).toLowerCase()}${item.name.slice(1)}List`;
  const name = item.name + (kind.paged ? 'Page' : 'Collection');
  const documents = [HAL_JSON, HAL_XML].map((notation): Shape<M> => {
    const entity = entityShape(item, notation);
    const embedded = documentType(`${name}Items`, [['items', [entity.type], { name: relation }]]);
    const others = [notation.links, ...(kind.paged ? [['page', PageMetadata] as const] : [])];
    const isJson = notation === HAL_JSON;
    return {
      mediaTypes: notation.mediaTypes,
      type: documentType(name, [['_embedded', embedded], ...others]),
      ...(isJson && {
        readAs: documentType(name, [['_embedded', mapOf(Object), { optional: true }], ...others]),
      }),
      toShape: (model, output) => ({
        _embedded: { items: model.content.map((each) => entity.toShape(each, output)) },
        _links: notation.writeLinks(kind.linksOf(model, output), output.baseUrl),
        page: model.page,
      }),
      fromShape(document): M {
        const {
          _embedded = {},
          _links,
          page,
        } = document as { _embedded?: Document; _links: unknown; page?: PageMetadata };
        const items = isJson
          ? readEmbedded(_embedded, relation, entity.type)
          : (_embedded.items as unknown[]);
        return kind.make(
          items.map((each) => entity.fromShape(each)),
          notation.readLinks(_links),
          page,
        );
      },
    };
  });
  return shapedAs(...documents, {
    type: [item],
    toShape(model, output): unknown[] {
      // The links have no place here, but a page's also go in a header.
      kind.linksOf(model, output);
      return model.content.map(({ content }) => content);
    },
    fromShape: (items) => kind.make(asEntities(items as unknown[]), {}),
  });
}

/** The items of one relation. HAL lets it be an array, a single object, or missing where there are none. */
function readEmbedded(embedded: Document, relation: string, item: TypeRef): unknown[] {
  const list = bodyTypeOf([item], 'response');
  if (Object.hasOwn(embedded, relation)) return list.fromPlain([embedded[relation] ?? []].flat());
  const holdsItems = (value: unknown): boolean => {
    try {
      return list.fromPlain(value).length > 0;
    } catch {
      return false;
    }
  };
  // That would pass for an empty list.
  const other = Object.keys(embedded).find((name) => holdsItems(embedded[name]));
  if (other === undefined) return [];
  throw new ReadError(
    `The items are embedded as ${JSON.stringify(other)}, not as "${relation}". Name that relation in the type.`,
  );
}

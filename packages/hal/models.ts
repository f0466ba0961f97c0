import { bodyTypeOf, type BodyType, type ShapedType, type TypeRef, type ValueOf } from 'conneg';
import { declareField, type PageMetadata } from './documents';
import type { Links } from './link';
import { preparePageLinks } from './page-links';
import type { Pageable } from './pageable';
import { entityShapesOf, listShapesOf } from './shapes';

/**
 * One value with its links.
 *
 * @example
 * @GetMapping('/{id}')
 * @ResponseBody(EntityModel.type(Order))
 * @PathVariable('id', Number)
 * one(id: number): EntityModel<Order> {
 *   return EntityModel.of(findOrder(id), { self: linkTo(OrderController, 'one', { id }) });
 * }
 *
 * @see `docs/hypermedia.md`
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
    return resolveLazily(item, (itemType) => entityShapesOf(itemType, createEntity));
  }
}

/**
 * A list with its links. Each item is a plain value, or an `EntityModel` with links of its own.
 *
 * @example
 * @GetMapping()
 * @ResponseBody(CollectionModel.type(Order, 'orders'))
 * all(): CollectionModel<Order> {
 *   return CollectionModel.of(orders, { self: linkTo(OrderController, 'all') });
 * }
 *
 * @see `docs/hypermedia.md`
 */
export class CollectionModel<T> {
  readonly content: readonly EntityModel<T>[];

  private constructor(
    items: Iterable<T | EntityModel<T>> = [],
    readonly links: Links,
  ) {
    this.content = toEntities(items);
  }

  static of<T>(items: Iterable<T | EntityModel<T>>, links: Links = {}): CollectionModel<T> {
    return new CollectionModel(items, links);
  }

  /**
   * The type to declare in `@ResponseBody`.
   *
   * @param relation The name of the items in `_embedded`. By default `orderList` for `Order`.
   */
  static type<const R extends TypeRef>(
    item: R,
    relation?: string,
  ): () => ShapedType<CollectionModel<ValueOf<R>>>;
  static type(item: TypeRef, relation?: string): () => ShapedType<CollectionModel<unknown>> {
    return resolveLazily(item, (itemType) =>
      listShapesOf<CollectionModel<unknown>>(itemType, relation, {
        isPaged: false,
        prepareLinks: ({ links }) => links,
        createEntity,
        createModel: (items, links) => CollectionModel.of(items, links),
      }),
    );
  }
}

/**
 * One page of a list. Its links `self`, `first`, `prev`, `next` and `last` are made from the
 * request's URL. All but `self` also go in a `Link` header.
 *
 * @example
 * @GetMapping()
 * @ResponseBody(PagedModel.type(Order, 'orders'))
 * @Pageable(Order)
 * all(pageable: Pageable): PagedModel<Order> {
 *   const { offset, size } = pageable;
 *   return PagedModel.of(orders.slice(offset, offset + size), pageable, orders.length);
 * }
 *
 * @see `docs/hypermedia.md`
 */
export class PagedModel<T> {
  readonly content: readonly EntityModel<T>[];

  private constructor(
    items: Iterable<T | EntityModel<T>> = [],
    readonly page: Readonly<PageMetadata>,
    readonly links: Links,
  ) {
    this.content = toEntities(items);
  }

  static of<T>(
    items: Iterable<T | EntityModel<T>>,
    { page, size }: Pick<Pageable, 'page' | 'size'>,
    totalElements: number,
    links: Links = {},
  ): PagedModel<T> {
    // An empty list has no pages. Dividing would give NaN if `size` is 0 too.
    const totalPages = totalElements && Math.ceil(totalElements / size);
    return new PagedModel(items, { size, totalElements, totalPages, number: page }, links);
  }

  /**
   * The type to declare in `@ResponseBody`.
   *
   * @param relation The name of the items in `_embedded`. By default `orderList` for `Order`.
   */
  static type<const R extends TypeRef>(
    item: R,
    relation?: string,
  ): () => ShapedType<PagedModel<ValueOf<R>>>;
  static type(item: TypeRef, relation?: string): () => ShapedType<PagedModel<unknown>> {
    return resolveLazily(item, (itemType) =>
      listShapesOf<PagedModel<unknown>>(itemType, relation, {
        isPaged: true,
        prepareLinks: ({ page, links }, output) => ({
          ...preparePageLinks(page, output),
          ...links,
        }),
        createEntity,
        createModel: (items, links, page = singlePageOf(items)) =>
          new PagedModel(items, page, links),
      }),
    );
  }
}

// A handler may return a model without declaring its type, and the model's class is then taken as
// the type. Each class gets a field whose type throws when it is resolved, to say what is missing.
for (const { name, prototype } of [EntityModel, CollectionModel, PagedModel]) {
  const throwUndeclared = (): never => {
    throw new TypeError(
      `it needs its item type: declare it with @ResponseBody(${name}.type(Item))`,
    );
  };
  declareField(prototype, ['content', throwUndeclared]);
}

function createEntity(content: unknown, links?: Links): EntityModel<unknown> {
  return EntityModel.of(content, links);
}

function toEntities<T>(items: Iterable<T | EntityModel<T>>): EntityModel<T>[] {
  return Array.from(items, (item) => (item instanceof EntityModel ? item : EntityModel.of(item)));
}

/** A format such as CSV has only the items, which a client then reads as the one and only page. */
function singlePageOf({ length }: readonly unknown[]): PageMetadata {
  return { size: length, totalElements: length, totalPages: 1, number: 0 };
}

/** Resolves `item` on first use, by when all the classes that it refers to have been defined. */
function resolveLazily<T>(
  item: TypeRef,
  createType: (itemType: BodyType) => ShapedType<T>,
): () => ShapedType<T> {
  let type: ShapedType<T> | undefined;
  return () => {
    type ??= createType(bodyTypeOf(item, 'response'));
    return type;
  };
}

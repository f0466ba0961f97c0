// The shapes of the HAL models: how each is converted to and from a document in HAL's JSON and XML,
// and to and from its bare content in any other format.
import {
  bodyTypeOf,
  mapOf,
  ReadError,
  shapedAs,
  type BodyType,
  type OutputMessage,
  type Shape,
  type ShapedType,
  type TypeRef,
} from 'conneg';
import {
  createDocumentType,
  createEntityType,
  HAL_JSON,
  HAL_XML,
  PageMetadata,
  type Document,
  type FieldDeclaration,
  type HalFormat,
} from './documents';
import type { Links } from './link';

/** The data of an `EntityModel`. */
interface Entity {
  readonly content: unknown;
  readonly links: Links;
}

/** The data of a `CollectionModel` or a `PagedModel`. */
interface List {
  readonly content: readonly Entity[];
  readonly page?: PageMetadata;
}

type CreateEntity<E extends Entity> = (content: unknown, links?: Links) => E;

/** What differs between `CollectionModel` and `PagedModel`. */
interface ListKind<M extends List> {
  readonly isPaged: boolean;
  /** Returns the model's links. It may also add a header to `output`. */
  prepareLinks(model: M, output: OutputMessage): Links;
  createEntity: CreateEntity<Entity>;
  /** `items` are entities from `createEntity`, or bare values. */
  createModel(items: unknown[], links: Links, page?: PageMetadata): M;
}

interface ListDocument {
  readonly _embedded?: Document;
  readonly _links: unknown;
  readonly page?: PageMetadata;
}

const HAL_FORMATS = [HAL_JSON, HAL_XML];

export function entityShapesOf<E extends Entity>(
  item: BodyType,
  createEntity: CreateEntity<E>,
): ShapedType<E> {
  const halShapes = HAL_FORMATS.map((format) => halEntityShapeOf(item, format, createEntity));
  const bareShape: Shape<E> = {
    type: item,
    toShape: ({ content }) => content,
    fromShape: (content) => createEntity(content),
  };
  return shapedAs(...halShapes, bareShape);
}

export function listShapesOf<M extends List>(
  item: BodyType,
  declaredRelation: string | undefined,
  kind: ListKind<M>,
): ShapedType<M> {
  const relation = declaredRelation ?? defaultRelationOf(item);
  const halShapes = HAL_FORMATS.map((format) => halListShapeOf(item, format, relation, kind));
  const bareShape: Shape<M> = {
    type: [item],
    toShape(model, output): unknown[] {
      // This body has no place for links, but a page's links also go in a `Link` header.
      kind.prepareLinks(model, output);
      return model.content.map(({ content }) => content);
    },
    fromShape: (items) => kind.createModel(items as unknown[], {}),
  };
  return shapedAs(...halShapes, bareShape);
}

/** `orderList` for the type `Order`, as in Spring HATEOAS. */
function defaultRelationOf({ name }: BodyType): string {
  return `${name.charAt(0).toLowerCase()}${name.slice(1)}List`;
}

function halEntityShapeOf<E extends Entity>(
  item: BodyType,
  format: HalFormat,
  createEntity: CreateEntity<E>,
): Shape<E> {
  return {
    mediaTypes: format.mediaTypes,
    type: createEntityType(item, format),

    toShape: ({ content, links }, { baseUrl }) => ({
      ...fieldValuesOf(content, item),
      _links: format.writeLinks(links, baseUrl),
    }),

    fromShape(document): E {
      // By way of plain data, the document loses `_links` and becomes a value of the item's type.
      const content = item.fromPlain(item.toPlain(document));
      const links = format.readLinks((document as Document)._links);
      return createEntity(content, links);
    },
  };
}

/**
 * The values of the fields that `item` writes for `content`, by their property names. Which fields
 * those are depends on the value: it may be an instance of a subclass, or one member of a union.
 */
function fieldValuesOf(content: unknown, item: BodyType): Document {
  const plain = item.toPlain(content) as Document;
  const { discriminator, members } = item;
  const member = members?.get(String(plain[discriminator ?? '']));
  const { fields } = member ?? item;

  const writtenFields = fields.filter(({ name }) => Object.hasOwn(plain, name));
  const entries = writtenFields.map(({ name, property }) => {
    // A union's tag comes from the plain data, since an instance need not have it as a property.
    const value = name === discriminator ? plain[name] : (content as Document)[property];
    return [property, value] as const;
  });
  return Object.fromEntries(entries);
}

function halListShapeOf<M extends List>(
  item: BodyType,
  format: HalFormat,
  relation: string,
  kind: ListKind<M>,
): Shape<M> {
  const name = item.name + (kind.isPaged ? 'Page' : 'Collection');
  const entityShape = halEntityShapeOf(item, format, kind.createEntity);

  // The items are the property `items` of `_embedded`, and have the relation's name on the wire.
  const itemsField: FieldDeclaration = ['items', [entityShape.type], { name: relation }];
  const embeddedType = createDocumentType(`${name}Items`, [itemsField]);
  const otherFields = [format.linksField];
  if (kind.isPaged) otherFields.push(['page', PageMetadata]);

  const isJson = format === HAL_JSON;
  const shape: Shape<M> = {
    mediaTypes: format.mediaTypes,
    type: createDocumentType(name, [['_embedded', embeddedType], ...otherFields]),

    toShape: (model, output) => ({
      _embedded: { items: model.content.map((entity) => entityShape.toShape(entity, output)) },
      _links: format.writeLinks(kind.prepareLinks(model, output), output.baseUrl),
      page: model.page,
    }),

    fromShape(document): M {
      const { _embedded = {}, _links, page } = document as ListDocument;
      const itemDocuments = isJson
        ? readEmbeddedItems(_embedded, relation, entityShape.type)
        : (_embedded.items as unknown[]);
      const entities = itemDocuments.map((itemDocument) => entityShape.fromShape(itemDocument));
      return kind.createModel(entities, format.readLinks(_links), page);
    },
  };
  if (!isJson) return shape;

  // JSON's `_embedded` is read as an untyped map, since `readEmbeddedItems` accepts several forms.
  const untypedEmbedded: FieldDeclaration = ['_embedded', mapOf(Object), { optional: true }];
  return { ...shape, readAs: createDocumentType(name, [untypedEmbedded, ...otherFields]) };
}

/** HAL lets a relation be an array, a single object, or missing where there are no items. */
function readEmbeddedItems(embedded: Document, relation: string, item: TypeRef): unknown[] {
  const listType = bodyTypeOf([item], 'response');
  if (Object.hasOwn(embedded, relation)) {
    return listType.fromPlain([embedded[relation] ?? []].flat());
  }

  // If the server has another name for the relation, its list must not be taken for an empty one.
  const otherRelation = Object.keys(embedded).find((name) => hasItems(embedded[name], listType));
  if (otherRelation === undefined) return [];

  throw new ReadError(
    `The items are embedded as ${JSON.stringify(otherRelation)}, not as "${relation}". ` +
      'Name that relation in the type.',
  );
}

function hasItems(value: unknown, listType: BodyType<unknown[]>): boolean {
  try {
    return listType.fromPlain(value).length > 0;
  } catch {
    return false;
  }
}

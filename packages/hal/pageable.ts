import { bodyTypeOf, Field, HttpError, RequestParam, type Argument, type TypeRef } from 'conneg';
import { quote } from '#internal';

/** Which page of a list a client asks for. */
export interface Pageable {
  /** Counted from 0. */
  readonly page: number;
  readonly size: number;
  /** How many items come before this page. */
  readonly offset: number;
  /** Each `property` is one of the type's declared fields, under its name on an instance. */
  readonly sort: readonly { readonly property: string; readonly direction: 'asc' | 'desc' }[];
}

/**
 * The query parameters `page`, `size` and `sort` as an argument: `?page=2&size=10&sort=name,desc&sort=id`.
 *
 * @param item The type whose single-valued fields may be sorted by.
 * @param options.defaultSize Default 20.
 * @param options.maxSize A larger size is lowered to this. Default 100.
 * @param options.sortable Narrows the fields that may be sorted by, by their names on the wire.
 */
export function Pageable(
  item: TypeRef,
  options: { defaultSize?: number; maxSize?: number; sortable?: readonly string[] } = {},
): Argument<Pageable> {
  const { defaultSize = 20, maxSize = Math.max(100, defaultSize), sortable } = options;
  if (![defaultSize, maxSize].every((size) => Number.isInteger(size) && size > 0)) {
    throw new RangeError('The defaultSize and maxSize of a Pageable are whole numbers above 0.');
  }

  class PageQuery {
    @Field(Number, {
      optional: true,
      integer: true,
      min: 0,
      max: 2 ** 31 - 1,
      description: 'The page, counted from 0.',
    })
    page = 0;
    @Field(Number, {
      optional: true,
      integer: true,
      min: 1,
      description: `Items on a page: ${defaultSize} by default, ${maxSize} at most.`,
    })
    size = defaultSize;
    @Field([String], {
      optional: true,
      description: 'A field to sort by, as `name` or `name,desc`.',
    })
    sort: string[] = [];
  }

  return RequestParam(PageQuery).map(({ page, size: asked, sort }) => {
    const size = Math.min(asked, maxSize);
    return { page, size, offset: page * size, sort: parseSort(sort, item, sortable) };
  });
}

/** A direction applies to the field before it. */
function parseSort(
  values: readonly string[],
  item: TypeRef,
  sortable: readonly string[] | undefined,
): Pageable['sort'] {
  // The response's fields, since sorting by a writeOnly one would give its values away.
  const fields = bodyTypeOf(item, 'response').fields.filter(
    ({ name, type }) =>
      !['list', 'model', 'any'].includes(type.kind) && (sortable?.includes(name) ?? true),
  );
  const orders: { property: string; direction: 'asc' | 'desc' }[] = [];
  for (const word of values.flatMap((value) => value.split(',')).filter(Boolean)) {
    const field = fields.find(({ name }) => name === word);
    const last = orders.at(-1);
    if (field) orders.push({ property: field.property, direction: 'asc' });
    else if (last && /^(?:asc|desc)$/i.test(word))
      last.direction = word.toLowerCase() as 'asc' | 'desc';
    else {
      const allowed = fields.map(({ name }) => name);
      const message = `Can't sort by ${quote(word)}. Use one of: ${allowed.join(', ')}.`;
      const errors = [{ path: 'sort', message, code: 'enum', params: { found: word, allowed } }];
      throw new HttpError(400, message, { code: 'invalid-parameter', errors });
    }
  }
  return orders.filter(
    (order, index) => orders.findIndex(({ property }) => property === order.property) === index,
  );
}

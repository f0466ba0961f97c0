import {
  bodyTypeOf,
  Field,
  HttpError,
  RequestParam,
  type Argument,
  type BodyField,
  type TypeRef,
} from 'conneg';
import { quote } from '#internal';

/** Which page of a list a client asks for. */
export interface Pageable {
  /** The page's number, counted from 0. */
  readonly page: number;
  /** How many items a page has. */
  readonly size: number;
  /** How many items come before this page. */
  readonly offset: number;
  /** Each `property` is the property name of a declared field, and never a client's own text. */
  readonly sort: readonly { readonly property: string; readonly direction: 'asc' | 'desc' }[];
}

interface SortOrder {
  property: string;
  direction: 'asc' | 'desc';
}

const UNSORTABLE_KINDS = ['list', 'model', 'any'];

/**
 * Passes the query parameters `page`, `size` and `sort` to a handler, as in
 * `?page=2&size=10&sort=name,desc&sort=id`.
 *
 * @param item The type whose single-valued fields may be sorted by.
 * @param options.defaultSize Default 20.
 * @param options.maxSize A larger size is lowered to this. Default 100.
 * @param options.sortable Narrows the fields that may be sorted by, by their names on the wire.
 *
 * @example
 * @GetMapping()
 * @ResponseBody([Book])
 * @Pageable(Book, { maxSize: 50 })
 * list({ offset, size }: Pageable): Book[] {
 *   return books.slice(offset, offset + size);
 * }
 *
 * @see `docs/hypermedia.md`
 */
export function Pageable(
  item: TypeRef,
  options: { defaultSize?: number; maxSize?: number; sortable?: readonly string[] } = {},
): Argument<Pageable> {
  const { defaultSize = 20, maxSize = Math.max(100, defaultSize), sortable } = options;
  if (!isPositiveInteger(defaultSize) || !isPositiveInteger(maxSize)) {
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

  return RequestParam(PageQuery).map((query): Pageable => {
    const { page } = query;
    const size = Math.min(query.size, maxSize);
    const sort = parseSort(query.sort, sortableFieldsOf(item, sortable));
    return { page, size, offset: page * size, sort };
  });
}

function isPositiveInteger(value: number): boolean {
  return Number.isInteger(value) && value > 0;
}

function sortableFieldsOf(item: TypeRef, allowedNames: readonly string[] | undefined): BodyField[] {
  // Only the fields of a response, since sorting by a writeOnly field would give its values away.
  const { fields } = bodyTypeOf(item, 'response');
  return fields.filter(({ name, type }) => {
    if (UNSORTABLE_KINDS.includes(type.kind)) return false;
    return allowedNames?.includes(name) ?? true;
  });
}

/** A direction applies to the field before it: `role,name,desc` sorts only `name` descending. */
function parseSort(values: readonly string[], fields: readonly BodyField[]): SortOrder[] {
  const words = values.flatMap((value) => value.split(',')).filter(Boolean);

  const orders: SortOrder[] = [];
  for (const word of words) {
    const field = fields.find(({ name }) => name === word);
    if (field) {
      orders.push({ property: field.property, direction: 'asc' });
      continue;
    }

    const previousOrder = orders.at(-1);
    const isDirection = /^(?:asc|desc)$/i.test(word);
    if (!previousOrder || !isDirection) throw invalidSortError(word, fields);
    previousOrder.direction = word.toLowerCase() as SortOrder['direction'];
  }

  // If a field is named twice, its first order counts.
  return orders.filter(
    (order, index) => orders.findIndex(({ property }) => property === order.property) === index,
  );
}

function invalidSortError(word: string, fields: readonly BodyField[]): HttpError {
  const allowed = fields.map(({ name }) => name);
  const message = `Can't sort by ${quote(word)}. Use one of: ${allowed.join(', ')}.`;
  const errors = [{ path: 'sort', message, code: 'enum', params: { found: word, allowed } }];
  return new HttpError(400, message, { code: 'invalid-parameter', errors });
}

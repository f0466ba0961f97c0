import type { Shape, ShapedType, TypeRef } from '#core';

const TABLE_MEDIA_TYPES = [
  'text/csv',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
];

/** The list that converters get for a template. To any that doesn't know it, it is merely empty. */
export const TEMPLATE_ROWS: readonly never[] = Object.freeze([]);

/**
 * A response type for an empty table to fill in, with the columns of a request. As a workbook it
 * keeps text as text, offers an `enum` in a list, and shows each field's `description`.
 *
 * @example
 * @GetMapping('/template')
 * @ResponseBody(templateOf(Product))
 * template(): [] {
 *   return [];
 * }
 *
 * @see `docs/imports.md`
 */
export function templateOf(item: TypeRef): ShapedType<[]> {
  const shape: Shape<[]> = {
    mediaTypes: TABLE_MEDIA_TYPES,
    type: [item],
    direction: 'request',
    toShape(rows) {
      // A row would show its write-only fields.
      if (Array.isArray(rows) && rows.length === 0) return TEMPLATE_ROWS;
      throw new TypeError('A template has no rows, so its value must be [].');
    },
    fromShape: () => [],
  };
  return { shapes: [shape] };
}

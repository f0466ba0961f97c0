import { AdaptedStream, type ComposedType, type Sent, type TypeRef } from '#core';
import type { ValueOf, XmlTypeOptions } from '#core';
import { checkOptions } from '#internal';
import { FileImport } from './file-import';
import type { Import } from './import';

const DEFAULT_MAX_REJECTED = 10_000;

/**
 * A list that is streamed as by `streamOf`, but in which a bad row doesn't end the reading. The
 * handler gets the valid rows, and a report of the others.
 *
 * @param options.maxRejected With more rejected rows, the file is refused. Default 10,000.
 * @param options.xml Names the root element of an XML document, as for `streamOf`.
 * @example
 * @RequestBody(importOf(Product))
 * @ResponseBody(ImportReport)
 * async load(rows: Import<Product>): Promise<ImportReport> {
 *   for await (const row of rows) await save(row.value);
 *   return rows.report();
 * }
 *
 * @see `docs/imports.md`
 */
export function importOf<const R extends TypeRef>(
  item: R,
  options?: { readonly maxRejected?: number; readonly xml?: XmlTypeOptions },
): ComposedType<Import<ValueOf<R>>, readonly Sent<R>[]>;
export function importOf(
  item: TypeRef,
  options: { readonly maxRejected?: number; readonly xml?: XmlTypeOptions } = {},
): TypeRef {
  checkOptions('importOf', options, ['maxRejected', 'xml']);

  const { maxRejected = DEFAULT_MAX_REJECTED, xml } = options;
  const isCount = Number.isInteger(maxRejected) || maxRejected === Infinity;
  if (!isCount || maxRejected < 0) {
    throw new RangeError(`importOf's maxRejected is a whole number from 0, not ${maxRejected}.`);
  }
  return new AdaptedStream(item, xml, (body) => new FileImport(body, maxRejected));
}

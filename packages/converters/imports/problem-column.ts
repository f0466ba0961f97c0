// The rejected file has one more column, which says what is wrong. An import passes over it, so
// that the file can be sent again as it is.
import type { BodyType } from '#core';
import { findColumn } from '../table/column-names';
import { tableSchemaOf } from '../table/columns';
import { withHeadings } from '../table/map-headings';
import type { ImportSettings } from './import';

export const PROBLEM_HEADING = 'Problem';

/** `Problem`, unless that names a field. Then it is `Problem 2`, and so on. */
export function problemHeadingOf(rowType: BodyType, { columns }: ImportSettings): string {
  if (rowType.kind === 'any') return PROBLEM_HEADING;

  const schema = withHeadings(tableSchemaOf(rowType), columns);
  let heading = PROBLEM_HEADING;
  for (let number = 2; findColumn(schema, heading); number++) {
    heading = `${PROBLEM_HEADING} ${number}`;
  }
  return heading;
}

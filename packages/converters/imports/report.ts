import { Field } from '#core';

/** One thing that is wrong with a row. */
class RowError {
  @Field(String, { description: 'The field at fault. Empty for the row as a whole.' })
  path!: string;

  @Field(String, { optional: true, description: "The heading of the field's column." })
  column?: string;

  @Field(String)
  code!: string;

  @Field(String, { description: 'For the person who filled in the file.' })
  message!: string;

  @Field(String, { optional: true, description: 'For the developer.' })
  hint?: string;
}

class RejectedRow {
  @Field(Number, { integer: true })
  line!: number;

  @Field(String, { optional: true, description: 'Given where several sheets were read.' })
  sheet?: string;

  @Field([String], { description: 'In the order of the headings. Secrets are left empty.' })
  cells!: string[];

  @Field([RowError])
  errors!: RowError[];
}

/** Something that is doubtful, for a person to judge. */
class ImportWarning {
  @Field(String)
  message!: string;

  @Field(Number, { optional: true, integer: true })
  line?: number;
}

/**
 * What became of an import's rows. As CSV or a workbook, it is the rejected rows under the sender's
 * header, to be mended and sent again.
 *
 * @example @ResponseBody(ImportReport)
 * @see `docs/imports.md`
 */
export class ImportReport {
  @Field(Number, { integer: true })
  accepted!: number;

  @Field(Number, { integer: true })
  rejected!: number;

  @Field([ImportWarning])
  warnings!: ImportWarning[];

  @Field([String])
  headings!: string[];

  /** The rejected rows, in the file's order. */
  @Field([RejectedRow])
  rows!: RejectedRow[];
}

import { decimal, Field, partialOf } from 'conneg';

// These bounds are the columns' own, so a value that PostgreSQL can't hold rejects only its row.
const MAX_PRICE = '99999999.99';
const MAX_STOCK = 2 ** 31 - 1;
/** PostgreSQL's text holds neither NUL nor half of a surrogate pair. */
const TEXT = { minLength: 1, pattern: /^[^\0\p{Surrogate}]*$/u };

export class Product {
  @Field(String, { ...TEXT, maxLength: 40, description: 'A code that no other product has' })
  sku!: string;

  @Field(String, { ...TEXT, maxLength: 200, description: 'What customers see' })
  name!: string;

  @Field(String, { ...TEXT, maxLength: 40, description: "The supplier's code, such as ACME" })
  supplier!: string;

  @Field(decimal({ scale: 2 }), { min: 0, max: MAX_PRICE, description: 'The price of one' })
  price!: string;

  @Field(Number, { integer: true, min: 0, max: MAX_STOCK, description: 'How many there are' })
  stock!: number;
}

/** What a file calls each field of a product. */
class Headings {
  @Field(String) sku!: string;
  @Field(String) name!: string;
  @Field(String) supplier!: string;
  @Field(String) price!: string;
  @Field(String) stock!: string;
}

/** The query of an import, such as `?dryRun=true&locale=de-DE&columns.price=Preis`. */
export class ImportQuery {
  @Field(Boolean, { optional: true, description: 'Gives the report, but saves nothing' })
  dryRun: boolean = false;

  @Field(String, { optional: true, description: 'How the file writes numbers, such as de-DE' })
  locale?: string;

  @Field(partialOf(Headings), { optional: true })
  columns?: Partial<Headings>;
}

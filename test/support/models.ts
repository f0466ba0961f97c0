import { Field, ListOf } from 'conneg';

export class Book {
  @Field(String, { minLength: 1 }) isbn!: string;
  @Field(String, { minLength: 1 }) title!: string;
}

@ListOf(Book)
export class BookCase extends Array<Book> {}

export class Edition extends Book {
  @Field(Number, { optional: true }) price?: number;
  @Field(Date, { optional: true, format: 'date' }) published?: Date;
  @Field(Boolean, { optional: true }) inPrint?: boolean;
}

export class Author {
  @Field(String) name!: string;
  @Field(Number, { optional: true }) born?: number;
}

export class Work {
  @Field(String) title!: string;
  @Field(Author, { optional: true }) author?: Author;
  @Field([String], { optional: true }) tags?: string[];
  @Field([Author], { optional: true }) editors?: Author[];
}

export class User {
  @Field(Number, { readOnly: true }) id?: number;
  @Field(String) username!: string;
  @Field(String, { writeOnly: true, optional: true }) password?: string;
}

export const TIDES = { isbn: '0019', title: 'Tides' };
export const TWO = [TIDES, { isbn: '0027', title: 'Oak' }];

/** A model with an `id`, and a `value` of this type. */
export function rowWith(type: any, options?: object): any {
  class Row {
    @Field(String) id!: string;
    @Field(type, options) value: any;
  }
  return Row;
}

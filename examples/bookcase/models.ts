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

export class Summary {
  @Field(Number) count = 0;
  @Field(Number) totalPrice = 0;
}

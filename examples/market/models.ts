import { Field, pickOf } from 'conneg';

export class Quote {
  @Field(String, { example: 'ACME' }) symbol!: string;
  @Field(Number, { min: 0, example: 101.25 }) price!: number;
}

export class Price extends pickOf(Quote, 'price') {}

export class Order {
  @Field(String, { minLength: 1, maxLength: 12, example: 'ACME' }) symbol!: string;
  @Field(Number, { integer: true, min: 1, example: 10 }) quantity!: number;
}

export class Fill extends Order {
  @Field(Number, { example: 101.25 }) price!: number;
}

export class Account {
  @Field(String, { example: 'demo' }) name!: string;
  @Field([String], { example: ['trader'] }) roles!: readonly string[];
}

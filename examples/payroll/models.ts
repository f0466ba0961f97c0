import { Field } from 'conneg';

/** PostgreSQL's text can hold any character but NUL. */
const TEXT = { minLength: 1, maxLength: 200, pattern: '^[^\\x00]*$' };

export class Employee {
  @Field(Number, { integer: true, readOnly: true }) id!: number;
  @Field(String, TEXT) name!: string;
  @Field(String, TEXT) role!: string;
}

export class Order {
  @Field(Number, { integer: true, readOnly: true }) id!: number;
  @Field(String, TEXT) description!: string;
  @Field(String, { enum: ['IN_PROGRESS', 'COMPLETED', 'CANCELLED'], readOnly: true })
  status!: 'IN_PROGRESS' | 'COMPLETED' | 'CANCELLED';
}

export class ImportResult {
  @Field(Number, { integer: true }) imported!: number;
}

export class Index {
  @Field(String) service = 'payroll';
}

import { z } from 'zod';
import { bodyTypeOf, Field } from 'conneg';
import { loadJsonSchema } from './load-json-schema';

/** Wraps a zod schema, to count how often it is asked for the JSON Schema of each side. */
function withCallCounts(schema: z.ZodType) {
  const standard = schema['~standard'];
  const input = jest.fn(standard.jsonSchema.input);
  const output = jest.fn(standard.jsonSchema.output);
  return {
    schema: { '~standard': { ...standard, jsonSchema: { input, output } } },
    callCounts: () => ({ input: input.mock.calls.length, output: output.mock.calls.length }),
  };
}

test('a schema is asked for its JSON Schema once for each side', () => {
  const { schema, callCounts } = withCallCounts(z.object({ name: z.string(), at: z.date() }));
  class Holder {
    @Field(schema) value!: unknown;
  }

  for (const type of [schema, [schema], Holder]) {
    bodyTypeOf(type, 'request');
    bodyTypeOf(type, 'response');
  }

  expect(callCounts()).toEqual({ input: 1, output: 1 });
});

test('each load gives nodes of its own, which may be mutated', () => {
  const schema = z.object({ name: z.string() });
  const first = loadJsonSchema(schema, 'input');
  first.root.properties!.name!.writeOnly = true;
  delete first.jsonSchema.properties;

  const second = loadJsonSchema(schema, 'input');

  expect(second.root.properties).toEqual({ name: { type: 'string' } });
  expect(second.jsonSchema.properties).toEqual({ name: { type: 'string' } });
});

test("a later load still has a text option's functions", () => {
  const text = { parse: (digits: string) => Number(digits), format: (code: number) => `${code}` };
  const schema = z.number().meta({ text });
  loadJsonSchema(schema, 'input');

  expect(loadJsonSchema(schema, 'input').root.text).toEqual(text);
});

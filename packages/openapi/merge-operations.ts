import { isDeepStrictEqual } from 'node:util';
import { withoutUndefined, type Dictionary as Schema } from '#internal';

interface Operation {
  readonly parameters?: readonly {
    readonly name: string;
    readonly in: string;
    readonly required: boolean;
  }[];
  readonly requestBody?: { readonly required: boolean; readonly content: Record<string, Schema> };
  readonly responses: Record<string, { readonly content?: Record<string, Schema> }>;
}

/** OpenAPI has one operation for a method and a path, so handlers that differ in their media types share it. */
export function mergeOperations(earlier: Schema | undefined, later: Schema): Schema {
  if (!earlier) return later;
  const both = [earlier, later] as unknown as [Operation, Operation];
  const [first, second] = both;
  const responses = { ...second.responses, ...first.responses };
  for (const [status, response] of Object.entries(responses)) {
    const content = mergeContent(
      first.responses[status]?.content,
      second.responses[status]?.content,
    );
    responses[status] = withoutUndefined({ ...response, content });
  }
  const content = mergeContent(first.requestBody?.content, second.requestBody?.content);
  const requestBody = content && {
    required: both.every((each) => each.requestBody?.required),
    content,
  };
  return withoutUndefined({
    ...later,
    ...earlier,
    parameters: mergeParameters(both),
    requestBody,
    responses,
  });
}

function mergeContent(
  first?: Record<string, Schema>,
  second?: Record<string, Schema>,
): Record<string, Schema> | undefined {
  if (!first || !second) return first ?? second;
  const merged = { ...first };
  for (const [mediaType, format] of Object.entries(second)) {
    const known = merged[mediaType];
    const differs = known && !isDeepStrictEqual(known.schema, format.schema);
    merged[mediaType] = differs
      ? { ...known, schema: { anyOf: [known.schema, format.schema] } }
      : (known ?? format);
  }
  return merged;
}

/** A parameter is required only if both handlers need it. */
function mergeParameters(operations: readonly Operation[]): Operation['parameters'] {
  const lists = operations.map(
    ({ parameters = [] }) => new Map(parameters.map((each) => [`${each.in} ${each.name}`, each])),
  );
  const all = new Map(lists.flatMap((list) => [...list]));
  const merged = Array.from(all, ([key, parameter]) => ({
    ...parameter,
    required: lists.every((list) => list.get(key)?.required),
  }));
  return merged.length > 0 ? merged : undefined;
}

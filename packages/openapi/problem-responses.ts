// The error responses that conneg itself may send. Each is described once, among the document's
// components, and operations refer to it.
import type { RouteDescription } from 'conneg';
import type { Dictionary } from '#internal';
import type { SchemaRegistry } from './schema-registry';

interface ProblemResponse {
  readonly status: string;
  /** The key in `components.responses`. */
  readonly name: string;
  readonly description: string;
  appliesTo(route: RouteDescription): boolean;
}

const STRING = { type: 'string' };

const PROBLEM_SCHEMA: Dictionary = {
  type: 'object',
  description: 'An RFC 9457 problem.',
  properties: {
    type: { type: 'string', format: 'uri-reference' },
    title: STRING,
    status: { type: 'integer' },
    detail: STRING,
    instance: STRING,
    code: { type: 'string', description: 'The stable name of this kind of problem.' },
    errors: {
      type: 'array',
      xml: { wrapped: true },
      items: {
        type: 'object',
        xml: { name: 'i' },
        properties: { path: STRING, message: STRING, line: { type: 'integer' }, code: STRING },
        required: ['path', 'message'],
      },
    },
  },
  required: ['type', 'title', 'status', 'detail', 'code'],
  xml: { name: 'problem', namespace: 'urn:ietf:rfc:7807' },
};

const PROBLEM_RESPONSES: readonly ProblemResponse[] = [
  {
    status: '400',
    name: 'BadRequest',
    description: 'The body or a parameter is not valid.',
    appliesTo: ({ body, parameters }) => body !== undefined || parameters.length > 0,
  },
  {
    status: '406',
    name: 'NotAcceptable',
    description: 'No format fits the Accept header.',
    appliesTo: ({ produces }) => produces.length > 0,
  },
  {
    status: '413',
    name: 'ContentTooLarge',
    description: 'The body is past a size limit.',
    appliesTo: ({ body }) => body !== undefined,
  },
  {
    status: '415',
    name: 'UnsupportedMediaType',
    description: "The body's Content-Type, charset or coding can't be read.",
    appliesTo: ({ body }) => body !== undefined,
  },
  {
    status: 'default',
    name: 'Problem',
    description: 'Any other error.',
    appliesTo: () => true,
  },
];

/** Registers the `Problem` schema, and returns the document's `components.responses`. */
export function createProblemResponses(schemas: SchemaRegistry): Dictionary {
  const schema = schemas.addComponent('Problem', PROBLEM_SCHEMA);
  const content = { 'application/problem+json': { schema }, 'application/problem+xml': { schema } };
  return Object.fromEntries(
    PROBLEM_RESPONSES.map(({ name, description }) => [name, { description, content }]),
  );
}

/** References to the problem responses that a route can give, by status. */
export function problemResponsesOf(route: RouteDescription): Dictionary {
  const applicable = PROBLEM_RESPONSES.filter((response) => response.appliesTo(route));
  return Object.fromEntries(
    applicable.map(({ status, name }) => [status, { $ref: `#/components/responses/${name}` }]),
  );
}

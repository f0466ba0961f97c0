import type { RouteDescription } from 'conneg';
import type { Dictionary as Schema } from '#internal';
import type { Schemas } from './schemas';

const TEXT = { type: 'string' };

const PROBLEM: Schema = {
  type: 'object',
  description: 'An RFC 9457 problem.',
  properties: {
    type: { type: 'string', format: 'uri-reference' },
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    instance: TEXT,
    code: { type: 'string', description: 'The stable name of this kind of problem.' },
    errors: {
      type: 'array',
      xml: { wrapped: true },
      items: {
        type: 'object',
        xml: { name: 'i' },
        properties: { path: TEXT, message: TEXT, line: { type: 'integer' }, code: TEXT },
        required: ['path', 'message'],
      },
    },
  },
  required: ['type', 'title', 'status', 'detail', 'code'],
  xml: { name: 'problem', namespace: 'urn:ietf:rfc:7807' },
};

const RESPONSES: readonly [
  status: string,
  name: string,
  description: string,
  applies: (route: RouteDescription) => unknown,
][] = [
  [
    '400',
    'BadRequest',
    'The body or a parameter is not valid.',
    (route) => route.body ?? route.parameters.length,
  ],
  ['406', 'NotAcceptable', 'No format fits the Accept header.', (route) => route.produces.length],
  ['413', 'ContentTooLarge', 'The body is past a size limit.', (route) => route.body],
  [
    '415',
    'UnsupportedMediaType',
    "The body's Content-Type, charset or coding can't be read.",
    (route) => route.body,
  ],
  ['default', 'Problem', 'Any other error.', () => true],
];

/** The document's shared responses. */
export function problemComponents(schemas: Schemas): Schema {
  const schema = schemas.add('Problem', PROBLEM);
  const content = { 'application/problem+json': { schema }, 'application/problem+xml': { schema } };
  return Object.fromEntries(
    RESPONSES.map(([, name, description]) => [name, { description, content }]),
  );
}

/** Those of them that a route can give. */
export function problemsOf(route: RouteDescription): Schema {
  const possible = RESPONSES.filter(([, , , applies]) => applies(route));
  return Object.fromEntries(
    possible.map(([status, name]) => [status, { $ref: `#/components/responses/${name}` }]),
  );
}

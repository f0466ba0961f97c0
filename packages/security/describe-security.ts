import type { Extension } from 'conneg';
import { demandsOf } from './access';
import { PRINCIPAL_SOURCES } from './principal';
import type { Scheme } from './scheme';

const schema = { $ref: '#/components/schemas/Problem' };
const content = { 'application/problem+json': { schema }, 'application/problem+xml': { schema } };
const RESPONSES = {
  Unauthorized: {
    description: 'The credentials are missing or wrong.',
    headers: {
      'WWW-Authenticate': {
        description: 'A challenge for each scheme.',
        schema: { type: 'string' },
      },
    },
    content,
  },
  Forbidden: {
    description: 'A role or a scope is lacking, or a session writes from another origin.',
    content,
  },
};

/** What the schemes add to the OpenAPI document. */
export function describeSecurity(
  schemes: Readonly<Record<string, Scheme>>,
): NonNullable<Extension['openapi']> {
  const described = Object.entries(schemes).flatMap(([name, { openapi }]) =>
    openapi ? [[name, openapi] as const] : [],
  );
  const hasCookies = Object.values(schemes).some(({ usesCookie }) => usesCookie);
  return {
    document: {
      components: { securitySchemes: Object.fromEntries(described), responses: RESPONSES },
    },
    operation(route): object {
      const demands = demandsOf(route);
      if (!demands && !route.sources.includes(PRINCIPAL_SOURCES.optional)) return { security: [] };
      const { roles, scopes = [] } = demands ?? {};
      const mayForbid =
        roles !== undefined || scopes.length > 0 || (hasCookies && route.method !== 'GET');
      return {
        security: [...(demands ? [] : [{}]), ...described.map(([name]) => ({ [name]: scopes }))],
        responses: {
          401: { $ref: '#/components/responses/Unauthorized' },
          ...(mayForbid && { 403: { $ref: '#/components/responses/Forbidden' } }),
        },
      };
    },
  };
}

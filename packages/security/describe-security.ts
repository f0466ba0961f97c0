import type { Extension } from 'conneg';
import { requirementsOf } from './access';
import { OPTIONAL_PRINCIPAL } from './principal';
import type { Scheme } from './scheme';

const PROBLEM_SCHEMA = { $ref: '#/components/schemas/Problem' };

const PROBLEM_CONTENT = {
  'application/problem+json': { schema: PROBLEM_SCHEMA },
  'application/problem+xml': { schema: PROBLEM_SCHEMA },
};

const SHARED_RESPONSES = {
  Unauthorized: {
    description: 'The credentials are missing or wrong.',
    headers: {
      'WWW-Authenticate': {
        description: 'A challenge for each scheme.',
        schema: { type: 'string' },
      },
    },
    content: PROBLEM_CONTENT,
  },
  Forbidden: {
    description: 'A role or a scope is lacking, or a session writes from another origin.',
    content: PROBLEM_CONTENT,
  },
};

/** What the schemes add to the OpenAPI document, and to each of its operations. */
export function describeSecurity(
  schemes: Readonly<Record<string, Scheme>>,
): NonNullable<Extension['openapi']> {
  const documentedSchemes = Object.entries(schemes).flatMap(([name, { openapi }]) =>
    openapi ? [[name, openapi] as const] : [],
  );
  const hasCookieScheme = Object.values(schemes).some(({ usesCookie }) => usesCookie);

  return {
    document: {
      components: {
        securitySchemes: Object.fromEntries(documentedSchemes),
        responses: SHARED_RESPONSES,
      },
    },

    operation(route): object {
      const requirements = requirementsOf(route);
      const isPublic = !requirements && !route.sources.includes(OPTIONAL_PRINCIPAL);
      if (isPublic) return { security: [] };

      const { roles, scopes = [] } = requirements ?? {};
      const security: object[] = documentedSchemes.map(([name]) => ({ [name]: scopes }));
      // In OpenAPI, an empty security requirement makes signing in optional.
      if (!requirements) security.unshift({});

      const responses: Record<number, object> = {
        401: { $ref: '#/components/responses/Unauthorized' },
      };
      const checksRights = roles !== undefined || scopes.length > 0;
      const checksOrigin = hasCookieScheme && route.method !== 'GET';
      if (checksRights || checksOrigin) {
        responses[403] = { $ref: '#/components/responses/Forbidden' };
      }

      return { security, responses };
    },
  };
}

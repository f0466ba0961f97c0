// A real OpenID provider on loopback. Its arguments are the URLs of the sites that use it. POST /rotate adds a key.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const sites = process.argv.slice(2);
const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
const keys = [];
const SCOPE = 'openid profile email';

function withNewKey() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  keys.unshift({ ...privateKey.export({ format: 'jwk' }), kid: randomUUID() });
  return new Provider(issuer, {
    jwks: { keys: structuredClone(keys) },
    cookies: { keys: ['for tests'] },
    clients: [
      {
        client_id: 'market',
        client_secret: 'market secret',
        redirect_uris: sites.map((site) => `${site}/callback`),
      },
      {
        client_id: 'job',
        client_secret: 'job secret',
        grant_types: ['client_credentials'],
        response_types: [],
      },
      {
        client_id: 'docs',
        token_endpoint_auth_method: 'none',
        redirect_uris: sites.map((site) => `${site}/docs/oauth2-redirect.html`),
      },
    ],
    claims: { profile: ['roles'], email: ['email'] },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, roles: ['trader'] }) }),
    extraTokenClaims: () => ({ roles: ['trader'] }),
    clientBasedCORS: (_, origin) => sites.includes(origin),
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        defaultResource: (_, client) => (client.clientId === 'market' ? undefined : 'urn:market'),
        useGrantedResource: () => true,
        getResourceServerInfo: () => ({
          scope: 'trade',
          audience: 'market',
          accessTokenFormat: 'jwt',
        }),
      },
    },
  });
}

let provider = withNewKey();

/** A form that takes any name, and consents to all. */
async function interact(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === 'GET')
    return response
      .setHeader('Content-Type', 'text/html')
      .end(
        '<form method="post"><input name="name" aria-label="Name"><button>Continue</button></form>',
      );
  const accountId = new URLSearchParams(await text(request)).get('name');
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(SCOPE);
  grant.addResourceScope('urn:market', 'trade');
  return provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

server.on('request', (request, response) => {
  if (request.url.startsWith('/interaction/')) return interact(request, response);
  if (request.url !== '/rotate') return provider.callback()(request, response);
  provider = withNewKey();
  return response.end();
});
console.log(`Issuer: ${issuer} `);

import { createHmac } from 'node:crypto';
import { inspect } from 'node:util';
import session from 'express-session';
import passport from 'passport';
import { BasicStrategy } from 'passport-http';
import {
  Args,
  createApp,
  GetMapping,
  Middleware,
  PostMapping,
  RequestBody,
  RestController,
  type AppOptions,
} from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import {
  basic,
  bearer,
  oidcLogin,
  PermitAll,
  Principal,
  Secured,
  withSecurity,
  type Scheme,
} from 'conneg/security';
import { JSON_BODY, serve } from '#test/http';
import { encode, startIssuer } from '#test/issuer';
import { Book } from '#test/models';

const reached: string[] = [];
beforeEach(() => (reached.length = 0));

@RestController()
class Shop {
  @GetMapping('/me') @Principal() me(user: Principal) {
    return user;
  }
  @GetMapping('/hello') @PermitAll() @Principal({ required: false }) hello(
    user: Principal | undefined,
  ) {
    return { name: user?.name ?? 'stranger' };
  }
  @PostMapping('/notes') note() {}
  @PostMapping('/books')
  @Secured({ roles: ['admin', 'buyer'], scopes: ['read', 'write'] })
  @Middleware((_request, _response, next) => (reached.push('middleware'), next()))
  @Args(Principal(), RequestBody(Book))
  add(_user: Principal, _book: Book) {}
}

const USERS: Record<string, any> = {
  ada: { name: 'ada', roles: ['buyer'], scopes: ['read', 'write'] },
  bö: { name: 'bö', roles: 'administrator' },
  cy: { name: 'cy', roles: ['admin'], scopes: ['read'] },
  sloppy: true,
};
const password = basic({
  realm: 'the "shop"',
  verify: async (name, given) => given === 'hunter:2' && USERS[name],
});
const as = (name: string, given = 'hunter:2') => ({
  authorization: `Basic ${Buffer.from(`${name}:${given}`).toString('base64')}`,
});
const shop = (schemes: Record<string, Scheme>, options: Partial<AppOptions> = {}) =>
  serve(withSecurity({ controllers: [new Shop()], ...options }, { schemes }));

describe('a route', () => {
  test('is closed, before 415 and its own middleware, with CORS headers and each challenge', async () => {
    const key = { authenticate: () => undefined };
    const { send } = await shop(
      { password, key },
      { cors: { '/**': { origins: ['https://app.example'], methods: ['POST'] } } },
    );
    const { status, headers, json } = await send(
      'POST /books',
      { origin: 'https://app.example', 'content-type': 'a/b' },
      'x',
    );
    expect([status, json.code, reached]).toEqual([401, 'unauthorized', []]);
    expect(headers).toMatchObject({
      'www-authenticate': 'Basic realm="the \\"shop\\"", charset="UTF-8", key',
      'access-control-allow-origin': 'https://app.example',
    });
  });

  test.each([
    ['ada', 204, undefined],
    ['bö', 403, 'This needs the role "admin" or "buyer".'],
    ['cy', 403, 'This needs the scope "write".'],
    ['sloppy', 500, 'The server failed to handle the request.'],
  ])('needs one role and all scopes: %s gets %i', async (name, status, detail) => {
    const answer = await (
      await shop({ password })
    ).send('POST /books', { ...as(name), ...JSON_BODY }, '{"isbn":"1","title":"A"}');
    expect([answer.status, answer.json?.detail]).toEqual([status, detail]);
  });

  test('that is open never takes bad credentials for none', async () => {
    const { send } = await shop({ password });
    expect([(await send('GET /hello')).json, (await send('GET /hello', as('ada'))).json]).toEqual([
      { name: 'stranger' },
      { name: 'ada' },
    ]);
    for (const headers of [
      as('ada', 'wrong'),
      { authorization: 'Basic !' },
      { authorization: 'Bearer a' },
    ])
      expect((await send('GET /hello', headers)).json.code).toBe('invalid-credentials');
  });

  test('goes by the nearest decorator, also in a subclass', async () => {
    @PermitAll()
    @RestController()
    class Base {
      @GetMapping('/open') open() {}
      @GetMapping('/closed') @Secured() closed() {}
    }
    class Derived extends Base {
      @GetMapping('/closed') override closed() {}
    }
    const { send } = await serve(
      withSecurity({ controllers: [new Derived()] }, { schemes: { password } }),
    );
    expect([(await send('GET /open')).status, (await send('GET /closed')).status]).toEqual([
      204, 401,
    ]);
  });

  test("refuses another site's write with a password that the browser remembers", async () => {
    const { send } = await shop({ password });
    const headers = {
      ...as('ada'),
      origin: 'https://evil.example',
      'sec-fetch-site': 'cross-site',
    };
    expect((await send('POST /notes', headers)).json.code).toBe('foreign-origin');
  });
});

test.each<[() => unknown, RegExp]>([
  [
    () => createApp({ controllers: [new Shop()] }),
    /Shop.me: @Principal works only .* withSecurity/,
  ],
  [() => Secured({ role: ['admin'] } as any), /no option "role"/],
  [() => Secured({ roles: [] }), /list of names/],
  [() => bearer({ issuer: 'https://id.example' } as any), /needs the option "audience"/],
  [() => bearer({ issuer: 'http://id.example', audience: 'api' }), /https/],
  [() => withSecurity({ controllers: [] }, { schemes: {} }), /takes schemes/],
])('mistake %# fails at start-up', (attempt, message) => {
  expect(attempt).toThrow(message);
});

test('a principal may be an instance with private fields', async () => {
  class Member {
    readonly name = 'ada';
    readonly #tenant = 'acme';
    tenant() {
      return this.#tenant;
    }
  }
  @RestController()
  class Me {
    @GetMapping() @Principal() me(user: any) {
      return [user instanceof Member, user.tenant(), user.roles];
    }
  }
  const { send } = await serve(
    withSecurity(
      { controllers: [new Me()] },
      { schemes: { any: { authenticate: () => new Member() } } },
    ),
  );
  expect((await send('GET /')).json).toEqual([true, 'acme', []]);
});

test('@Secured with no withSecurity fails at start-up', () => {
  @Secured()
  @RestController()
  class Vault {
    @GetMapping() get() {}
  }
  expect(() => createApp({ controllers: [new Vault()] })).toThrow(/withSecurity/);
});

describe('a scheme of your own', () => {
  test('may be an API key', async () => {
    const authenticate = async (request: any) =>
      request.get('X-API-Key') === undefined
        ? undefined
        : request.get('X-API-Key') === 'k' && { name: 'job' };
    const { send } = await shop({ key: { authenticate } });
    expect((await send('GET /me', { 'x-api-key': 'k' })).json.name).toBe('job');
    expect((await send('GET /hello', { 'x-api-key': 'wrong' })).status).toBe(401);
  });

  test("may take passport's user", async () => {
    passport.use(
      new BasicStrategy((name: string, _: string, done: any) => done(null, USERS[name])),
    );
    passport.serializeUser((user: any, done: any) => done(null, user.name));
    passport.deserializeUser((name: string, done: any) => done(null, USERS[name]));
    @RestController()
    class Door {
      @PostMapping('/login') @PermitAll() @Middleware(passport.authenticate('basic')) enter() {}
    }
    const middleware = [
      session({ secret: 's', resave: false, saveUninitialized: false }),
      passport.session(),
    ];
    const scheme = { usesCookie: true, authenticate: (request: any) => request.user };
    const { send } = await shop({ scheme }, { controllers: [new Shop(), new Door()], middleware });
    const cookie = (await send('POST /login', as('ada'))).headers['set-cookie']![0].split(';')[0];
    expect([
      (await send('GET /me', { cookie })).json.name,
      (await send('POST /notes', { cookie })).status,
    ]).toEqual(['ada', 403]);
  });
});

describe('a bearer token', () => {
  const using = (token: string) => ({ authorization: `Bearer ${token}` });

  test.each(['discovery', 'a key set', 'one key'])('is verified by %s', async (way) => {
    const { url, token, keySet, state } = await startIssuer();
    const { publicKey } = state.keys[0];
    const keys = { 'a key set': keySet(), 'one key': publicKey }[way];
    const { send, logged } = await shop({ token: bearer({ issuer: url, audience: 'api', keys }) });
    const good = token({ scope: 'read write' });
    expect((await send('GET /me', using(good))).json).toEqual({
      name: 'ada',
      roles: [],
      scopes: ['read', 'write'],
    });
    expect((await send(`GET /me?access_token=${good}`)).status).toBe(401);

    const [header, claims, signature] = good.split('.');
    const confused = `${encode({ alg: 'HS256', kid: '0' })}.${claims}`;
    const pem = publicKey.export({ type: 'spki', format: 'pem' });
    const bad = {
      expired: token({ exp: 1 }),
      endless: token({ exp: undefined }),
      unsigned: `${encode({ alg: 'none' })}.${claims}.`,
      altered: `${header}.${token({ sub: 'root' }).split('.')[1]}.${signature}`,
      audience: token({ aud: 'other' }),
      issuer: token({ iss: 'https://other.example' }),
      'public key as a secret': `${confused}.${createHmac('sha256', pem).update(confused).digest('base64url')}`,
      garbage: 'a.b',
    };
    for (const [what, each] of Object.entries(bad)) {
      const { status, headers, text } = await send('GET /me', using(each));
      expect([what, status, headers['www-authenticate'], text.includes(each)]).toEqual([
        what,
        401,
        'Bearer error="invalid_token"',
        false,
      ]);
    }
    expect(logged).toEqual([]);
  });

  test('may have a key that was added just now, and unknown keys cause few fetches', async () => {
    const { url, token, rotate, state } = await startIssuer();
    const { send } = await shop({ token: bearer({ issuer: url, audience: 'api' }) });
    await send('GET /me', using(token()));
    rotate();
    const tokens = [
      token(),
      ...Array.from({ length: 10 }, (_, n) => token({}, { kid: `none${n}` })),
    ];
    const statuses = await Promise.all(
      tokens.map(async (each) => (await send('GET /me', using(each))).status),
    );
    expect([statuses, state.keyFetches <= 3]).toEqual([[200, ...Array(10).fill(401)], true]);
  });

  test('gets 503 while the provider is down, and stays out of the log', async () => {
    const { url, token, state } = await startIssuer();
    const { send, logged } = await shop({ token: bearer({ issuer: url, audience: 'api' }) });
    const good = token();
    state.isDown = true;
    expect((await send('GET /me', using(good))).json).toMatchObject({
      status: 503,
      code: 'provider-unavailable',
    });
    expect([logged.length, inspect(logged).includes(good)]).toEqual([1, false]);
    state.isDown = false;
    expect((await send('GET /me', using(good))).status).toBe(200);
  });
});

describe('a login', () => {
  const SITE = 'https://shop.example';

  async function begin(returnTo = '/me') {
    const issuer = await startIssuer();
    const login = oidcLogin({
      issuer: issuer.url,
      clientId: 'web',
      clientSecret: 'shh',
      redirectUri: `${SITE}/back`,
    });
    const middleware = [session({ secret: 's', resave: false, saveUninitialized: false })];
    const cors = {
      '/notes': { origins: ['https://app.example'], methods: ['POST'], allowCredentials: true },
    };
    const { send, logged } = await shop({ password, login }, { middleware, cors });
    const cookieOf = ({ headers }: any) => ({ cookie: headers['set-cookie'][0].split(';')[0] });
    const started = await send(`GET /login?returnTo=${encodeURIComponent(returnTo)}`);
    const asked = Object.fromEntries(new URL(started.headers.location!).searchParams);
    issuer.state.nonce = asked.nonce;
    const finish = (state = asked.state) =>
      send(`GET /back?code=the-code&state=${state}`, cookieOf(started));
    return { issuer, send, logged, asked, finish, cookieOf, before: cookieOf(started) };
  }

  test('uses PKCE, gives a new session id, and can be ended', async () => {
    const { issuer, send, asked, finish, cookieOf, before } = await begin();
    const answer = await finish();
    const after = cookieOf(answer);
    expect([answer.status, answer.headers.location, asked.code_challenge_method]).toEqual([
      303,
      `${SITE}/me`,
      'S256',
    ]);
    expect(issuer.state.tokenRequest.get('code_verifier')).toHaveLength(43);
    expect([(await send('GET /me', before)).status, (await finish()).status]).toEqual([401, 400]);
    expect(await send('GET /me', after)).toMatchObject({
      json: { name: 'ada' },
      headers: { 'cache-control': 'private' },
    });
    expect((await send('GET /me', { ...after, ...as('ada', 'wrong') })).status).toBe(401);
    expect((await send('POST /logout', { ...after, origin: SITE })).status).toBe(303);
    expect((await send('GET /me', after)).status).toBe(401);
  });

  test.each(['state', 'nonce'])('is refused for a wrong %s', async (what) => {
    const { issuer, send, logged, finish, before } = await begin();
    if (what === 'nonce') issuer.state.nonce = 'other';
    const { json, text } = await finish(what === 'state' ? 'other' : undefined);
    expect([json.code, /the-code|shh/.test(text), logged]).toEqual(['login-refused', false, []]);
    expect((await send('GET /me', before)).status).toBe(401);
  });

  test('gets 503 where the provider goes down half way', async () => {
    const { issuer, finish } = await begin();
    issuer.state.isDown = true;
    expect((await finish()).status).toBe(503);
  });

  test.each([
    'https://evil.example/',
    '//evil.example',
    '/\\evil.example',
    '/.//evil.example',
    '/\t/evil.example',
    'javascript:1',
  ])('never returns to %j', async (returnTo) => {
    const { headers } = await (await begin(returnTo)).finish();
    expect(new URL(headers.location!, SITE).origin).toBe(SITE);
  });

  test('lets its cookie write only from an allowed origin', async () => {
    const { send, finish, cookieOf } = await begin();
    const cookie = cookieOf(await finish());
    const statusFrom = async (path: string, origin?: string) =>
      (await send(`POST ${path}`, { ...cookie, ...(origin && { origin }) })).status;
    expect([await statusFrom('/notes', 'https://app.example'), await statusFrom('/notes')]).toEqual(
      [204, 403],
    );
    expect([
      await statusFrom('/logout', 'https://evil.example'),
      await statusFrom('/logout', 'null'),
    ]).toEqual([403, 403]);
  });

  test('is where a browser that asks for a closed page is sent', async () => {
    const { headers } = await (await begin()).send('GET /me?a=1', { 'sec-fetch-mode': 'navigate' });
    expect(headers.location).toBe('/login?returnTo=%2Fme%3Fa%3D1');
  });
});

describe('OpenAPI', () => {
  const info = { title: 'Shop', version: '1' };
  const options = { controllers: [new Shop()] };

  test.each([
    ['inside', () => withSecurity(withOpenApi(options, info), { schemes: { password } })],
    ['outside', () => withOpenApi(withSecurity(options, { schemes: { password } }), info)],
  ])('%s of withSecurity is open, and says what each route needs', async (_, make) => {
    const { paths, components } = (await (await serve(make())).send('GET /openapi.json')).json;
    expect(components.securitySchemes).toEqual({ password: { type: 'http', scheme: 'basic' } });
    expect(paths['/books'].post).toMatchObject({
      security: [{ password: ['read', 'write'] }],
      responses: { 401: {}, 403: {} },
    });
    expect(paths['/hello'].get.security).toEqual([{}, { password: [] }]);
    expect(paths['/me'].get.responses[403]).toBeUndefined();
  });

  test('can be closed', async () => {
    const { send } = await serve(
      withSecurity(withOpenApi(options, info, { secured: { roles: ['admin'] } }), {
        schemes: { password },
      }),
    );
    const statuses = [
      await send('GET /docs'),
      await send('GET /openapi.json', as('ada')),
      await send('GET /openapi.json', as('cy')),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([401, 403, 200]);
  });
});

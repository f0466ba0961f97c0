import {
  Controller,
  ControllerAdvice,
  ExceptionHandler,
  GetMapping,
  HttpError,
  PostMapping,
  RequestBody,
  ResponseBody,
  ResponseEntity,
  ResponseStatus,
} from 'conneg';
import { JSON_BODY, serve } from '#test/http';
import { Book, TIDES } from '#test/models';

@Controller()
class Failing {
  constructor(private readonly error?: unknown) {}

  @GetMapping() async fail() {
    throw this.error;
  }
  @GetMapping('/undeclared') undeclared() {
    return TIDES;
  }
  @PostMapping() @RequestBody(Book) add(_book: Book) {}
}

@ResponseStatus(409)
class Conflict extends Error {}
class Duplicate extends Conflict {}

describe('a problem', () => {
  const error = new HttpError(429, 'Slow <down>.', {
    code: 'busy',
    headers: { 'Retry-After': '5' },
    extensions: { waits: [1], status: 200 },
  });

  test('is JSON under any Accept but one that prefers XML', async () => {
    const { send } = await serve(new Failing(error));
    for (const accept of [
      'text/csv',
      'application/json;q=0',
      'text/html,application/xml;q=0.9,*/*;q=0.8',
    ]) {
      const { status, type, json, headers } = await send('GET /', { accept });
      expect([status, type, headers['retry-after']]).toEqual([
        429,
        'application/problem+json',
        '5',
      ]);
      expect(json).toEqual({
        type: 'about:blank',
        title: 'Too Many Requests',
        status: 429,
        detail: 'Slow <down>.',
        instance: '/',
        code: 'busy',
        waits: [1],
      });
    }
    const { type, text } = await send('GET /', { accept: 'text/xml, application/json;q=0.5' });
    expect(type).toBe('application/problem+xml');
    expect(text).toMatch(
      /<problem xmlns="urn:ietf:rfc:7807">.*<detail>Slow &lt;down&gt;.<\/detail>.*<waits><i>1<\/i><\/waits><\/problem>$/,
    );
  });

  test.each([
    [new Error('secret')],
    ['secret'],
    [undefined],
    [Object.assign(new Error('secret from another service'), { status: 401 })],
    [new HttpError(500, 'secret')],
    [new HttpError(400, 'Bad.', { headers: { 'X-Note': 'secret\n' } })],
  ])('for the unexpected %p is a 500 that is logged and tells nothing', async (thrown) => {
    const { send, logged } = await serve(new Failing(thrown));
    const { status, text } = await send('GET /');
    expect([status, logged.length]).toEqual([500, 1]);
    expect(text).not.toContain('secret');
  });

  test('for a value with no @ResponseBody says so in the log', async () => {
    const { send, logged } = await serve(new Failing());
    expect((await send('GET /undeclared')).status).toBe(500);
    expect(logged[0].message).toMatch(/no @ResponseBody/);
  });

  test('comes from an error class with @ResponseStatus, or its subclass', async () => {
    expect(
      (await (await serve(new Failing(new Duplicate('Taken.')))).send('GET /')).json,
    ).toMatchObject({
      status: 409,
      detail: 'Taken.',
      code: 'conflict',
    });
  });

  test('is reworded by code and language', async () => {
    const { send } = await serve(new Failing(), {
      negotiation: { languages: ['en', 'de'] },
      messages: ({ code, params }, language) =>
        language === 'de' && code === 'required' ? `${params.field} fehlt.` : undefined,
    });
    const { json, headers } = await send(
      'POST /',
      { ...JSON_BODY, 'accept-language': 'de' },
      '{"isbn":""}',
    );
    expect(json.errors.map((fault: any) => fault.message)).toEqual([
      'Expected at least 1 character, but found 0.',
      'title fehlt.',
    ]);
    expect(headers).toMatchObject({ 'content-language': 'de', vary: 'Accept-Language, Accept' });
  });
});

describe('an exception handler', () => {
  @ControllerAdvice()
  class Advice {
    @ExceptionHandler(Duplicate) @ResponseBody(Book) duplicate() {
      return TIDES;
    }
    @ExceptionHandler(Conflict) conflict() {
      return 'advice';
    }
    @ExceptionHandler(RangeError, URIError) range(error: RangeError | URIError) {
      return new HttpError(422, error.message);
    }
    @ExceptionHandler(SyntaxError) broken() {
      throw new Error('second');
    }
    @ExceptionHandler(HttpError) http(error: HttpError) {
      return { own: error.code };
    }
  }
  class Handling extends Failing {
    @ExceptionHandler(Conflict) conflict() {
      return ResponseEntity.status(410).body('controller');
    }
    @ExceptionHandler(Error) any() {
      return 'any';
    }
  }
  const answer = async (error: unknown, line = 'GET /', accept = '*/*') => {
    const { send, logged } = await serve(new Handling(error), { advice: [new Advice()] });
    return { ...(await send(line, { accept })), logged };
  };

  test('of the nearest class wins, and the controller wins a tie', async () => {
    expect(await answer(new Duplicate())).toMatchObject({ status: 409, json: TIDES });
    expect(await answer(new Conflict())).toMatchObject({ status: 410, text: 'controller' });
    expect(await answer(new TypeError())).toMatchObject({
      status: 500,
      text: 'any',
      logged: [expect.any(TypeError)],
    });
  });

  test('goes through the converters, and keeps its status whatever is accepted', async () => {
    expect(await answer(new Duplicate(), 'GET /', 'text/csv')).toMatchObject({
      status: 409,
      type: 'text/csv',
    });
    expect(await answer(new Duplicate(), 'GET /', 'image/png')).toMatchObject({
      status: 409,
      type: 'application/json',
    });
  });

  test("may give a problem, take over the framework's own, or fail", async () => {
    expect(await answer(new URIError('Far.'))).toMatchObject({
      status: 422,
      json: { detail: 'Far.' },
      logged: [],
    });
    expect(await answer(undefined, 'PUT /')).toMatchObject({
      status: 405,
      json: { own: 'method-not-allowed' },
      headers: { allow: expect.any(String) },
    });
    expect(await answer(new SyntaxError('first'))).toMatchObject({
      status: 500,
      logged: [{ message: 'first' }, { message: 'second' }],
    });
  });
});

test.each([
  ['application/vnd.shop+xml', 'application/problem+xml'],
  ['application/hal+json, application/xml;q=0.5', 'application/problem+json'],
])('a client that accepts %s gets %s', async (accept, type) => {
  expect((await (await serve({ controllers: [] })).send('GET /', { accept })).type).toBe(type);
});

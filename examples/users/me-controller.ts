import { createHash, timingSafeEqual } from 'node:crypto';
import type { RequestHandler } from 'express';
import {
  Field,
  GetMapping,
  HttpError,
  Middleware,
  RequestContext,
  ResponseBody,
  RestController,
} from 'conneg';

export class Account {
  @Field(String) username!: string;
}

/** `timingSafeEqual` needs inputs of equal length, which hashes are. */
function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/** Ordinary Express middleware, with one account: demo, whose password is demo. */
const basicAuth: RequestHandler = (request, response, next) => {
  const [, encoded = ''] = /^Basic (\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
  const credentials = Buffer.from(encoded, 'base64').toString();
  const isValid = timingSafeEqual(sha256(credentials), sha256('demo:demo'));
  if (!isValid) {
    throw new HttpError(401, 'Sign in with HTTP Basic.', {
      headers: { 'WWW-Authenticate': 'Basic realm="users"' },
    });
  }

  response.locals.username = 'demo';
  next();
};

@RestController('/me')
@Middleware(basicAuth)
export class MeController {
  @GetMapping()
  @ResponseBody(Account)
  @RequestContext()
  me({ response }: RequestContext): Account {
    return { username: response.locals.username as string };
  }
}

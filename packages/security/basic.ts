import { isUtf8 } from 'node:buffer';
import { checkOptions } from '#internal';
import type { Identity } from './principal';
import { credentialsOf, quoted, type Scheme } from './scheme';

type Found = Identity | false | null | undefined;

/** What `basic` takes. */
export interface BasicOptions {
  readonly realm: string;
  /** Gives who it is, or nothing for a wrong name or password. */
  readonly verify: (name: string, password: string) => Found | PromiseLike<Found>;
}

/** HTTP Basic (RFC 7617). The password travels with every request, so serve it over TLS. */
export function basic(options: BasicOptions): Scheme {
  checkOptions('basic', options, ['realm', 'verify'], ['realm', 'verify']);
  return {
    challenge: `Basic realm=${quoted(options.realm)}, charset="UTF-8"`,
    openapi: { type: 'http', scheme: 'basic' },
    async authenticate(request): Promise<Identity | false | undefined> {
      const encoded = credentialsOf(request, 'basic');
      if (encoded === undefined) return undefined;
      const text = decode(encoded);
      const colon = text.indexOf(':');
      return (
        (colon >= 0 && (await options.verify(text.slice(0, colon), text.slice(colon + 1)))) || false
      );
    },
  };
}

/** Older clients, and `btoa`, send Latin-1. */
function decode(encoded: string): string {
  const bytes = Buffer.from(/^[A-Za-z\d+/]+={0,2}$/.test(encoded) ? encoded : '', 'base64');
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

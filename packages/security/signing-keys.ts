import type { KeyObject, webcrypto } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadJose } from './load-peers';
import {
  loadOnce,
  parseSecureUrl,
  PROVIDER_TIMEOUT_MS,
  providerUnavailableError,
} from './provider';

/** What tokens are verified with. It names none of jose's types, so it compiles without jose. */
export type Keys =
  | string
  | URL
  | { readonly keys: readonly object[] }
  | KeyObject
  | webcrypto.CryptoKey
  | Uint8Array;

type Key = KeyObject | webcrypto.CryptoKey | Uint8Array;

/** Finds the key for a token's header. Throws a 503 if the provider's keys can't be fetched. */
type KeyFinder = (header: { alg?: string; kid?: string }) => Promise<Key>;

/** The least time between two fetches of a key set, however many tokens name unknown keys. */
const COOLDOWN_MS = 1000;

const NO_MATCHING_KEY = 'ERR_JWKS_NO_MATCHING_KEY';

/** jose's codes for a token that no key fits. Any other failure is blamed on the provider. */
const BAD_TOKEN_CODES = [
  NO_MATCHING_KEY,
  'ERR_JWKS_MULTIPLE_MATCHING_KEYS',
  'ERR_JOSE_NOT_SUPPORTED',
];

export function createKeyFinder(issuer: string, keys: Keys | undefined): KeyFinder {
  if (keys === undefined) {
    const issuerRoot = issuer.replace(/\/$/, '');
    const discoveryUrl = parseSecureUrl(`${issuerRoot}/.well-known/openid-configuration`);
    return createRemoteKeyFinder(() => discoverKeySetUrl(issuer, discoveryUrl));
  }

  const isUrl = typeof keys === 'string' || 'href' in keys;
  if (isUrl) {
    const keySetUrl = parseKeySetUrl(keys);
    return createRemoteKeyFinder(() => Promise.resolve(keySetUrl));
  }

  // A Uint8Array has a `keys` method, but is one secret.
  const isSingleKey = !('keys' in keys) || ArrayBuffer.isView(keys);
  if (isSingleKey) return () => Promise.resolve(keys);

  return createLocalKeyFinder(keys);
}

function parseKeySetUrl(address: string | URL): URL {
  if (!URL.canParse(String(address))) {
    throw new TypeError(
      "As text, bearer's keys are a URL. Give a secret as bytes, and a PEM key by createPublicKey.",
    );
  }
  return parseSecureUrl(address);
}

function createLocalKeyFinder(keySet: object): KeyFinder {
  const getKeySet = loadOnce(async () => {
    const { createLocalJWKSet } = await loadJose();
    // jose accepts only plain objects of its own realm, so the key set is copied through JSON.
    const copy = JSON.parse(JSON.stringify(keySet)) as { keys: object[] };
    return createLocalJWKSet(copy);
  });

  return async (header) => {
    const findInKeySet = await getKeySet();
    return findInKeySet(header);
  };
}

function createRemoteKeyFinder(getKeySetUrl: () => Promise<URL>): KeyFinder {
  const getKeySet = loadOnce(async () => {
    const { createRemoteJWKSet } = await loadJose();
    return createRemoteJWKSet(await getKeySetUrl(), {
      cooldownDuration: COOLDOWN_MS,
      timeoutDuration: PROVIDER_TIMEOUT_MS,
    });
  });

  const findWithRetry: KeyFinder = async (header) => {
    const findInKeySet = await getKeySet();
    const wasCoolingDown = findInKeySet.coolingDown;
    try {
      return await findInKeySet(header);
    } catch (error) {
      // During the cooldown, jose doesn't fetch the keys again, and so misses one that is new.
      const mayBeNewKey = codeOf(error) === NO_MATCHING_KEY && wasCoolingDown;
      if (!mayBeNewKey) throw error;

      await sleep(COOLDOWN_MS + 10);
      return findInKeySet(header);
    }
  };

  return (header) =>
    findWithRetry(header).catch((error: unknown) => {
      const isBadToken = BAD_TOKEN_CODES.includes(codeOf(error));
      throw isBadToken ? error : providerUnavailableError(error);
    });
}

/** Reads `jwks_uri` from the issuer's discovery document. */
async function discoverKeySetUrl(issuer: string, discoveryUrl: URL): Promise<URL> {
  const response = await fetch(discoveryUrl, {
    redirect: 'error',
    signal: AbortSignal.timeout(PROVIDER_TIMEOUT_MS),
  });
  if (!response.ok) throw discoveryError(`status ${response.status}`);

  const metadata = (await response.json()) as { issuer?: unknown; jwks_uri?: unknown };
  // OpenID Connect Discovery §4.3: the document must name the issuer that it was fetched for.
  if (metadata.issuer !== issuer) throw discoveryError('it calls itself by another issuer');

  return parseSecureUrl(String(metadata.jwks_uri));
}

/** The reason goes in `code`, which is what `providerUnavailableError` shows of an error. */
function discoveryError(reason: string): Error {
  return Object.assign(new Error(), { code: reason });
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown }).code);
}

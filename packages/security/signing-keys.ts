import type { KeyObject, webcrypto } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadJose } from './load-peers';
import { lazily, TIMEOUT_MS, trustedUrl, unreachable } from './provider';

/** The types are spelled out, so that a user without jose can compile against them. */
export type Keys =
  | string
  | URL
  | { readonly keys: readonly object[] }
  | KeyObject
  | webcrypto.CryptoKey
  | Uint8Array;

type Key = KeyObject | webcrypto.CryptoKey | Uint8Array;
type KeyFinder = (header: { alg?: string; kid?: string }) => Promise<Key>;

/** The keys are fetched at most this often, whatever unknown ones tokens name. */
const COOLDOWN_MS = 1000;
/** jose's codes for a token that no key fits. Any other failure is the provider's. */
const NO_SUCH_KEY = [
  'ERR_JWKS_NO_MATCHING_KEY',
  'ERR_JWKS_MULTIPLE_MATCHING_KEYS',
  'ERR_JOSE_NOT_SUPPORTED',
];

/** Finds the key for a token's header. It throws a 503 where the provider can't say. */
export function keyFinder(issuer: string, keys: Keys | undefined): KeyFinder {
  if (keys === undefined) {
    const discovery = trustedUrl(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
    return remoteKeys(() => keysUrlOf(issuer, discovery));
  }
  if (typeof keys === 'string' || 'href' in keys) {
    if (!URL.canParse(String(keys)))
      throw new TypeError(
        "As text, bearer's keys are a URL. Give a secret as bytes, and a PEM key by createPublicKey.",
      );
    const url = trustedUrl(keys);
    return remoteKeys(() => Promise.resolve(url));
  }
  if (!('keys' in keys) || ArrayBuffer.isView(keys)) return () => Promise.resolve(keys);
  // Parsed anew, since jose takes only plain objects of its own realm.
  const local = lazily(async () =>
    (await loadJose()).createLocalJWKSet(JSON.parse(JSON.stringify(keys)) as { keys: object[] }),
  );
  return async (header) => (await local())(header);
}

function remoteKeys(locate: () => Promise<URL>): KeyFinder {
  const remote = lazily(async () => {
    const { createRemoteJWKSet } = await loadJose();
    return createRemoteJWKSet(await locate(), {
      cooldownDuration: COOLDOWN_MS,
      timeoutDuration: TIMEOUT_MS,
    });
  });
  const find: KeyFinder = async (header) => {
    const keySet = await remote();
    const wasCooling = keySet.coolingDown;
    try {
      return await keySet(header);
    } catch (error) {
      if (codeOf(error) !== NO_SUCH_KEY[0] || !wasCooling) throw error;
      // The key may have been added since the last look, just now.
      await sleep(COOLDOWN_MS + 10);
      return keySet(header);
    }
  };
  return (header) =>
    find(header).catch((error: unknown) => {
      throw NO_SUCH_KEY.includes(codeOf(error)) ? error : unreachable(error);
    });
}

async function keysUrlOf(issuer: string, discovery: URL): Promise<URL> {
  const response = await fetch(discovery, {
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!response.ok) throw Object.assign(new Error(), { code: `status ${response.status}` });
  const found = (await response.json()) as { issuer?: unknown; jwks_uri?: unknown };
  // OpenID Connect Discovery §4.3.
  if (found.issuer !== issuer)
    throw Object.assign(new Error(), { code: 'it calls itself by another issuer' });
  return trustedUrl(String(found.jwks_uri));
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown }).code);
}

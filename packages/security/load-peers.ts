// Each stands in a `try`, by which a bundler knows that the package may be missing.
import type * as Jose from 'jose' with { 'resolution-mode': 'import' };
import type * as OpenIdClient from 'openid-client' with { 'resolution-mode': 'import' };

export async function loadJose(): Promise<typeof Jose> {
  try {
    return await import('jose');
  } catch (cause) {
    throw unloadable('jose', cause);
  }
}

export async function loadOpenIdClient(): Promise<typeof OpenIdClient> {
  try {
    return await import('openid-client');
  } catch (cause) {
    throw unloadable('openid-client', cause);
  }
}

function unloadable(name: string, cause: unknown): Error {
  return new Error(
    `${name} can't be loaded. Run: npm install ${name}@6. Under jest, Node needs --experimental-vm-modules.`,
    { cause },
  );
}

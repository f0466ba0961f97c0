// Loads the optional peer dependencies. Each `import()` stands directly in a `try`, which tells a
// bundler that the package may be missing.
import type * as Jose from 'jose' with { 'resolution-mode': 'import' };
import type * as OpenIdClient from 'openid-client' with { 'resolution-mode': 'import' };

export async function loadJose(): Promise<typeof Jose> {
  try {
    return await import('jose');
  } catch (cause) {
    throw loadError('jose', cause);
  }
}

export async function loadOpenIdClient(): Promise<typeof OpenIdClient> {
  try {
    return await import('openid-client');
  } catch (cause) {
    throw loadError('openid-client', cause);
  }
}

function loadError(packageName: string, cause: unknown): Error {
  return new Error(
    `${packageName} can't be loaded. Run: npm install ${packageName}@6. ` +
      'Under jest, Node needs --experimental-vm-modules.',
    { cause },
  );
}

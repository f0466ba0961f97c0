/**
 * Throws if a package is not installed, with the command that installs it. An extension calls it at
 * start-up, for an optional peer dependency that it loads later.
 *
 * @param user The feature that needs the package, for the error message.
 * @param name The package's name.
 * @example requirePeer('withMessaging', 'ws');
 * @see `docs/extensions.md`
 */
export function requirePeer(user: string, name: string): void {
  // In a bundle there are no packages to find, and the bundler has already looked for them. A
  // bundle is recognised by its file name, so this file must keep the name that it has.
  const isBundled = typeof __filename !== 'string' || !/require-peer\.[jt]s$/.test(__filename);
  if (isBundled) return;

  try {
    require.resolve(name);
  } catch (cause) {
    throw new Error(`${user} needs the package ${name}. Run: npm install ${name}`, { cause });
  }
}

/** Throws at start-up where a package that an extension will load is not installed, and names the command for that. */
export function requirePeer(user: string, name: string): void {
  // In a bundle there is no package to find, and the bundler has already looked.
  if (typeof __filename !== 'string' || !/require-peer\.[jt]s$/.test(__filename)) return;
  try {
    require.resolve(name);
  } catch (cause) {
    throw new Error(`${user} needs the package ${name}. Run: npm install ${name}`, { cause });
  }
}

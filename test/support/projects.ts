// Users' projects outside the checkout, which get conneg as npm would give it to them.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes';

/** swagger-ui-dist would otherwise report each install, and Next.js each build. */
export const NO_TELEMETRY = { SCARF_ANALYTICS: 'false', NEXT_TELEMETRY_DISABLED: '1' };

/** Gives what a command prints. If it fails, throws with all its output. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const env = { ...process.env, ...NO_TELEMETRY };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout.trim();
}

/** Packs conneg into a folder, and gives the tarball's path. */
export function pack(destination: string, ...flags: string[]): string {
  const printed = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', destination, ...flags);
  return join(destination, printed.split('\n').at(-1)!);
}

/** Makes a project in a new folder, with only these packages. */
export function install(folder: string, ...packages: string[]): void {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
}

// Runs an example, after building it if its source has changed.
import { readdirSync, statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const names = readdirSync(new URL('examples', root)).filter((each) => !each.includes('.'));
const [name] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`Usage: npm run example -- ${names.join('|')}`);
  process.exit(2);
}

const main = new URL(`dist/examples/${name}/main.js`, root);
const changed = (url) => statSync(url, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['packages', 'examples'].flatMap((folder) =>
  readdirSync(new URL(folder, root), { recursive: true }).map(
    (path) => new URL(`${folder}/${path}`, root),
  ),
);
if (sources.some((source) => changed(source) > changed(main))) await import('./build.mjs');
await import(main);

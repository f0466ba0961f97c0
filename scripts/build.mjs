// Compiles the package and the examples into dist/.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const require = createRequire(import.meta.url);
const tsc = require.resolve('typescript/bin/tsc');

rmSync(dist, { recursive: true, force: true });
try {
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], {
    cwd: root,
    stdio: 'inherit',
  });
} catch {
  rmSync(dist, { recursive: true, force: true });
  process.exit(1);
}
cpSync(join(root, 'examples'), join(dist, 'examples'), {
  recursive: true,
  filter: (path) => !path.endsWith('.ts'),
});

// The folders import one another by the aliases in tsconfig.json. As relative paths, they work under every resolver
// that a user may have, those that know no package `imports` included.
const { paths } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions;
const packages = join(dist, 'packages');
for (const name of readdirSync(packages, { recursive: true }).filter((each) =>
  /\.(js|d\.ts)$/.test(each),
)) {
  const file = join(packages, name);
  const relativeTo = (alias) => {
    const target =
      paths[alias]?.[0] ?? paths['conneg/*'][0].replace('*', alias.slice('conneg/'.length));
    const path = relative(dirname(file), join(dist, target.replace(/\.ts$/, '')));
    return `./${path.split(sep).join('/')}`.replace(/^\.\/(?=\.\.)/, '');
  };
  // Not in a comment, whose examples show what a user imports.
  const imports = /(?<!^ *\*.*)(require\(|import\(|from )(["'])(#[\w/]+|conneg(?:\/\w+)?)\2/gm;
  const source = readFileSync(file, 'utf8');
  writeFileSync(
    file,
    source.replace(imports, (_, lead, quote, alias) => lead + quote + relativeTo(alias) + quote),
  );
}

// Only the declarations that an entry point leads to are of use.
const { exports: entries } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const reached = new Set(
  Object.values(entries).flatMap(({ types }) => (types ? join(root, types) : [])),
);
for (const file of reached) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(
    /(?:import\(|import |from )["'](\.[^"']*)["']/g,
  ))
    reached.add(join(dirname(file), `${path}.d.ts`));
}
for (const name of readdirSync(packages, { recursive: true }))
  if (name.endsWith('.d.ts') && !reached.has(join(packages, name))) rmSync(join(packages, name));

// TypeScript takes a decorator in a hover's example for a new JSDoc tag, unless it is in backticks.
for (const file of reached) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^( *\* +)(@[A-Z].*)$/gm, '$1`$2`'));
}

// The few files of Swagger UI that are served, packed, and its licence. The whole package is some 12 MB.
const { FILES } = require(join(packages, 'openapi/swagger-ui.js'));
const [from, to] = [
  dirname(require.resolve('swagger-ui-dist/package.json')),
  join(packages, 'openapi/swagger-ui-dist'),
];
for (const file of ['LICENSE', 'NOTICE', 'swagger-ui-bundle.js.LICENSE.txt'])
  cpSync(join(from, file), join(to, file));
for (const file of FILES)
  writeFileSync(join(to, `${file}.gz`), gzipSync(readFileSync(join(from, file))));

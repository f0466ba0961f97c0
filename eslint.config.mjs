import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const FOLDERS =
  'internal|core|converters|http|web|conneg|hal|openapi|client|testing|xlsx|security|messaging|fetch|nest|packages';
const TESTS = ['**/*.test.ts', 'test/**/*.{ts,mts}'];

/**
 * Lets files reach other packages by the `allowed` aliases only, and keeps `banned` modules out of them. `above` is the
 * pattern for what they may not import from their own package.
 */
function layer(files, allowed, banned = [], above) {
  const aliases = files.startsWith('packages/') ? ['#internal', ...allowed] : allowed;
  const patterns = [
    {
      regex: `^(?!(?:${aliases.join('|')})$)(?:#|conneg(?:/|$))`,
      message: `This layer may import: ${aliases.join(', ')}.`,
    },
    { regex: `^(?:\\.\\./)+(?:${FOLDERS})(?:/|$)`, message: 'Reach another layer by its alias.' },
    ...banned.map((name) => ({
      regex: `^${name}(?:/|$)`,
      message: 'This layer knows neither Express nor sockets.',
    })),
    ...(above
      ? [{ regex: above, message: 'Imports point down the order of folders in eslint.config.mjs.' }]
      : []),
  ];
  return {
    files: [files],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

/** A package's folders and files, the lowest first. Each may import those before it, and one that isn't listed, none. */
function ordered(name, order, allowed, banned) {
  const unlisted = layer(`packages/${name}/*/**`, allowed, banned, '^\\.\\./');
  const listed = order.map((entry, index) => {
    const lower = order.slice(0, index).map((each) => each.replace('.ts', ''));
    const [files, start] = entry.endsWith('.ts') ? [entry, '\\./'] : [`${entry}/**`, '\\.\\./'];
    return layer(
      `packages/${name}/${files}`,
      allowed,
      banned,
      `^${start}(?!(?:${lower.join('|')})(?:/|$))`,
    );
  });
  return [unlisted, ...listed];
}

// prettier-ignore
const CORE = [
  'is-promise.ts', 'limits.ts', 'problems', 'media', 'text', 'input',
  'declarations', 'descriptions', 'schemas', 'resolution', 'binding', 'kinds', 'body-types', 'conversion',
];
const CONVERTERS = [
  'shared',
  'table',
  'imports',
  'text',
  'bytes',
  'json',
  'jsonp',
  'ndjson',
  'form',
  'csv',
  'xml',
  'sse',
  'xlsx',
];
// prettier-ignore
const HTTP = [
  'set-up-error.ts', 'options.ts', 'headers', 'declarations', 'exchange', 'node', 'request', 'response', 'problems', 'adapters',
];
// prettier-ignore
const WEB = [
  'declarations', 'options.ts',
  'request', 'response', 'cors', 'arguments', 'errors', 'routes', 'dispatch.ts', 'app',
];
const SERVER = ['express', 'node:net', 'node:https'];

export default defineConfig(
  { ignores: ['dist', 'coverage', 'bench/dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/*/page/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.{ts,mts}'], extends: [tseslint.configs.recommended] },
  {
    files: ['packages/**/*.ts', 'examples/**/*.ts'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // A decorator's factory looks at what it was really called with, which its signature doesn't allow.
      'prefer-rest-params': 'off',
    },
  },
  {
    files: ['**/*.{ts,mts}'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  // An async generator is how a list is streamed, whether or not it waits for anything.
  { files: ['examples/**/*.ts'], rules: { '@typescript-eslint/require-await': 'off' } },

  layer('packages/internal/**', [], SERVER),
  layer('packages/core/*.ts', [], SERVER),
  ordered('core', CORE, [], SERVER),
  layer('packages/converters/*.ts', ['#core', '#core/public'], SERVER),
  ordered('converters', CONVERTERS, ['#core/public'], SERVER),
  // Imports are no format, but a way to read any, so they need core's machinery.
  layer('packages/converters/imports/**', ['#core'], SERVER, '^\\.\\./(?!(?:shared|table)/)'),
  layer('packages/http/*.ts', ['#core', '#converters'], ['express']),
  ordered('http', HTTP, ['#core', '#converters'], ['express']),
  layer('packages/web/*.ts', ['#core', '#converters', '#http']),
  ordered('web', WEB, ['#core', '#converters', '#http']),
  layer('packages/conneg/**', ['#core/public', '#converters/public', '#http/codec', '#web']),
  layer('packages/{hal,security}/**', ['conneg']),
  layer('packages/{openapi,messaging}/**', ['conneg', 'conneg/security']),
  layer('packages/xlsx/**', ['#converters/xlsx']),
  layer('packages/client/**', ['#conversion'], SERVER),
  layer('packages/{fetch,nest}/**', ['conneg/client', '#http'], ['express']),
  layer('packages/testing/**', ['conneg', 'conneg/client']),
  layer('examples/**', ['conneg', 'conneg/\\w+']),
);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const FOLDERS = 'core|converters|web|conneg|hal|openapi|client|testing|packages';
const TESTS = ['**/*.test.ts', 'test/**/*.ts'];

/** Lets a folder reach other folders by the `allowed` aliases only, and keeps `banned` modules out of it. */
function layer(files, allowed, banned = []) {
  const others = allowed.length > 0 ? `(?!(?:${allowed.join('|')})$)` : '';
  const patterns = [
    { regex: `^${others}(?:#|conneg(?:/|$))`, message: `This layer may import: ${allowed.join(', ') || 'no other'}.` },
    { regex: `^(?:\\.\\./)+(?:${FOLDERS})(?:/|$)`, message: 'Reach another layer by its alias.' },
    ...banned.map((name) => ({ regex: `^${name}(?:/|$)`, message: 'This layer knows neither Express nor sockets.' })),
  ];
  return { files: [files], ignores: TESTS, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const SERVER = ['express', 'node:net', 'node:https'];

export default defineConfig(
  { ignores: ['dist', 'coverage', 'bench/dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['examples/*/page/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['packages/**/*.ts', 'examples/**/*.ts'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // A decorator's factory looks at what it was really called with, which its signature doesn't allow.
      'prefer-rest-params': 'off',
    },
  },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  // An async generator is how a list is streamed, whether or not it waits for anything.
  { files: ['examples/**/*.ts'], rules: { '@typescript-eslint/require-await': 'off' } },

  layer('packages/core/**', [], SERVER),
  layer('packages/converters/*.ts', ['#core', '#core/public'], SERVER),
  layer('packages/converters/*/**', ['#core/public'], SERVER),
  layer('packages/web/**', ['#core', '#converters']),
  layer('packages/conneg/**', ['#core/public', '#converters/public', '#web']),
  layer('packages/{hal,openapi}/**', ['conneg']),
  layer('packages/client/**', ['#conversion'], SERVER),
  layer('packages/testing/**', ['conneg', 'conneg/client']),
  layer('examples/**', ['conneg', 'conneg/\\w+']),
);

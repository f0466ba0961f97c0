import { readFileSync } from 'node:fs';
import type { Config } from 'jest';

const { paths } = JSON.parse(readFileSync(`${__dirname}/tsconfig.json`, 'utf8')).compilerOptions;

const moduleNameMapper = Object.fromEntries(
  Object.entries<[string]>(paths).map(([alias, [target]]) => [
    `^${alias.replace('*', '(.*)')}$`,
    `<rootDir>/${target.replace('*', '$1')}`,
  ]),
);

function project(displayName: string, patterns: string[], experimentalDecorators = false): Config {
  const tsconfig = {
    target: 'es2022',
    module: 'node16',
    isolatedModules: true,
    experimentalDecorators,
  };
  return {
    displayName,
    testMatch: patterns.map((pattern) =>
      pattern.startsWith('!') ? pattern : `<rootDir>/${pattern}`,
    ),
    transform: { '\\.ts$': ['ts-jest', { tsconfig, diagnostics: false }] },
    moduleNameMapper: { ...moduleNameMapper, '^#test/(.*)$': '<rootDir>/test/support/$1.ts' },
    modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/bench'],
  };
}

const config: Config = {
  testTimeout: 30_000,
  projects: [
    project('standard', [
      '{packages,examples}/**/*.test.ts',
      'test/*.test.ts',
      '!**/*.legacy.test.ts',
    ]),
    // Whatever goes through decorators runs again under experimentalDecorators.
    project(
      'legacy',
      [
        'packages/{web,http,core/{body-types,kinds},hal,security,messaging}/**/*.test.ts',
        'examples/bookcase/*.test.ts',
      ],
      true,
    ),
    project('system', ['test/system/*.test.ts']),
  ],
};

export default config;

import { transformSync, type JscConfig } from '@swc/core';
import * as conneg from 'conneg';

type Conneg = typeof conneg;

/** Compiles a class with swc, and defines it with the decorators of `library`. */
function define(source: string, transform: JscConfig['transform'], library: Conneg = conneg): any {
  const parser = { syntax: 'ecmascript', decorators: true } as const;
  const { code } = transformSync(source, { jsc: { target: 'es2022', parser, transform } });
  return new Function(...Object.keys(library), `${code}; return Book;`)(...Object.values(library));
}

describe('a decorator that was compiled by the 2018 draft', () => {
  test.each([
    ['Field', 'class Book { @Field(String) isbn; }'],
    ['Model', '@Model() class Book {}'],
    ['Controller', '@Controller() class Book {}'],
    ['GetMapping', 'class Book { @GetMapping() list() {} }'],
  ])('@%s names the cause and the remedy', (name, source) => {
    expect(() => define(source, { legacyDecorator: false })).toThrow(
      new RegExp(
        `^@${name} was compiled as .* 2018 draft.*"experimentalDecorators": true.*2023-11`,
      ),
    );
  });
});

test('a standard decorator that gets no metadata names the compilers that give it', () => {
  const context = { kind: 'field', name: 'isbn', static: false, private: false };
  expect(() => conneg.Field(String)(undefined, context as never)).toThrow(
    /^@Field needs decorator metadata: use TypeScript 5\.2 or later\. .*esbuild.*Babel/,
  );
});

describe.each([{ legacyDecorator: true }, { decoratorVersion: '2023-11' }] as const)(
  'compiled with %j',
  (transform) => {
    let otherCopy: Conneg;
    beforeAll(() => jest.isolateModules(() => void (otherCopy = jest.requireActual('conneg'))));

    test('a model may have a field named kind', () => {
      const Book = define('class Book { @Field(String) get kind() { return "a"; } }', transform);
      expect(() => conneg.createCodec(Book)).not.toThrow();
    });

    test.each([
      'class Book { @Field(String) isbn; }',
      '@ListOf(String) class Book extends Array {}',
    ])('%s from a second copy of conneg names that cause', (source) => {
      const Book = define(source, transform, otherCopy);
      expect(() => otherCopy.createCodec(Book)).not.toThrow();
      expect(() => conneg.createCodec(Book)).toThrow(
        /Book has no @Field of this copy of conneg.*out of the bundle.*npm dedupe/,
      );
    });

    test.each(['@Controller() class Book {}', '@(() => {}) class Book {}'])(
      '%s is not blamed on a second copy',
      (source) => {
        expect(() => conneg.createCodec(define(source, transform))).toThrow(
          /Book has no @Field; declare its fields/,
        );
      },
    );
  },
);

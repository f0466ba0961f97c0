import { join } from 'node:path';
import ts from 'typescript';

const MISTAKES = [
  ['@Field(String) title?: string;', 'Add { optional: true } to @Field'],
  ['@Field(String) title!: string | null;', 'Add { nullable: true } to @Field'],
  ['@Field(String, { nullable: true }) title!: string;', 'Add | null to the property type'],
  ["@Field(String) size!: 'S' | 'L';", 'List the values in @Field with { enum: [...] }'],
  ["@Field([String]) sizes!: ('S' | 'L')[];", 'List the values in @Field with { enum: [...] }'],
  [
    '@Field(Number) title!: string;',
    'Change the type in @Field, or give the property this type:", number]',
  ],
  [
    '@Field(String) get title(): number { return 1; }',
    'Change the type in @Field, or give the property this type:", string]',
  ],
] as const;

const CORRECT_MEMBERS = `class Correct<T> {
  @Field(String, { optional: true }) title?: string;
  @Field(Object) generic!: T;
  @Field(String) get size(): 'S' { return 'S'; }
}`;

const CALLS_BY_HAND = [
  "Field(Number)({ title: '' }, 'title');",
  '(context: ClassFieldDecoratorContext<object, string>) => Field(Number)(undefined, context);',
];

/** Compiles each snippet as a module of its own, and gives a function that finds its errors. */
function compile(snippets: readonly string[], experimentalDecorators: boolean) {
  const root = join(__dirname, '../../..');
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const paths = snippets.map((_, index) => join(__dirname, `snippet-${index}.ts`));

  const host = ts.createCompilerHost(options);
  host.readFile = (path) => {
    const snippet = snippets[paths.indexOf(path)];
    if (snippet === undefined) return ts.sys.readFile(path);
    return `import { Field } from './model-decorators';\n${snippet}`;
  };
  const program = ts.createProgram(paths, { ...options, experimentalDecorators }, host);

  return (snippet: string): string[] =>
    program
      .getSemanticDiagnostics(program.getSourceFile(paths[snippets.indexOf(snippet)]!))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

const inClass = (member: string) => `class Book { ${member} }`;

describe.each([
  { mode: 'standard decorators', isLegacy: false, remedyLine: 0 },
  // The three lines before it are the compiler's fixed words for a call that matches no signature.
  { mode: 'experimentalDecorators', isLegacy: true, remedyLine: 3 },
])('under $mode', ({ isLegacy, remedyLine }) => {
  let errorsOf: (snippet: string) => string[];
  beforeAll(() => {
    const mistakes = MISTAKES.map(([member]) => inClass(member));
    errorsOf = compile([...mistakes, CORRECT_MEMBERS, ...CALLS_BY_HAND], isLegacy);
  }, 120_000);

  test.each(MISTAKES)('the error for `%s` leads with the remedy', (member, remedy) => {
    const errors = errorsOf(inClass(member));

    expect(errors).toHaveLength(1);
    expect(errors[0]!.split('\n')[remedyLine]).toContain(remedy);
  });

  test('a property that matches its field compiles', () => {
    expect(errorsOf(CORRECT_MEMBERS)).toEqual([]);
  });

  test.each(CALLS_BY_HAND)('a mismatch is also an error in `%s`', (call) => {
    expect(errorsOf(call)).toHaveLength(1);
  });
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import * as conneg from 'conneg';
import * as models from './models';
import { ROOT } from './processes';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
/** Their samples are whole files, which tests of their own compile and run. */
const PAGES_OF_FILES = ['docs/tutorial.md', 'docs/frameworks.md'];
const TYPES = ['BodyType', 'InputMessage', 'MessageConverter'];

/**
 * Each page's `ts` samples as one module, but for `PAGES_OF_FILES`. A page after the README may use what `conneg` exports, and the `Book` and
 * `BookCase` of ./models, without importing them. What else it takes for granted, it declares in a `<!-- ts … -->`.
 */
export function docSamples(): Map<string, string> {
  const modules = PAGES.filter((page) => !PAGES_OF_FILES.includes(page)).map((page) => {
    const blocks = readFileSync(join(ROOT, page), 'utf8').matchAll(
      /^```ts\n(.*?)^```|^<!-- ts\s(.*?)-->/gms,
    );
    const code = Array.from(blocks, ([, shown, hidden]) => shown ?? hidden).join('\n');
    const lacking = (names: string[]) =>
      names.filter(
        (name) => !new RegExp(`class ${name}\\b|import \\{[^}]*\\b${name}\\b`).test(code),
      );
    const imports =
      `import { ${[...lacking(Object.keys(conneg)), ...lacking(TYPES).map((name) => `type ${name}`)]} } from 'conneg';` +
      `import { ${lacking(['Book', 'BookCase'])} } from './models.js';\n`;
    return [
      page.replace(/^docs\/|\.md$/g, ''),
      page === 'README.md' ? code : imports + code,
    ] as const;
  });
  return new Map(modules);
}

/** Runs a page's samples, and gives what they export. */
export function loadSample(page: string): any {
  const exports = {};
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(docSamples().get(page)!, { compilerOptions });
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const load = (name: string) => (name[0] === '.' ? models : require(name));
  new Function('exports', 'require', outputText)(exports, load);
  return exports;
}

/** The tutorial's files by their names, and its commands, each with the start of what it prints. */
export function tutorial() {
  const page = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const sessions = Array.from(
    page.matchAll(/^```console\n(.*?)^```/gms),
    ([, lines]) => lines,
  ).join('');
  return {
    files: Array.from(page.matchAll(/^`([\w.-]+)`:\n\n```\w+\n(.*?)^```/gms), ([, name, text]) => ({
      name,
      text,
    })),
    commands: Array.from(
      sessions.matchAll(/^\$ (.*)\n(?:([^$].*?)…?\n)?/gm),
      ([, command, prints = '']) => ({
        command,
        prints,
      }),
    ),
    tools: /--save-dev (.*)/.exec(page)![1].split(' '),
  };
}

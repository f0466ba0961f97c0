import { LimitError } from '#core/public';

export interface JsonSyntaxError {
  readonly offset: number;
  /** Continues "Expected …". */
  readonly expected: string;
}

const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

export function skipSpace(text: string, from: number): number {
  let at = from;
  for (let code = text.charCodeAt(at); code === 32 || code === 10 || code === 13 || code === 9;)
    code = text.charCodeAt(++at);
  return at;
}

/** Where text that JSON.parse refused goes wrong. Its own message has no position for most faults on Node 20. */
export function findSyntaxError(text: string, maxDepth: number): JsonSyntaxError {
  const closers: string[] = [];
  let state: 'value' | 'key' | 'after' = 'value';
  for (let at = skipSpace(text, 0); ; at = skipSpace(text, at)) {
    const char = text[at];
    const closer = closers.at(-1);
    if (state === 'after') {
      if (closer === undefined) return { offset: at, expected: 'the end of the JSON' };
      if (char === closer) closers.pop();
      else if (char === ',') state = closer === '}' ? 'key' : 'value';
      else return { offset: at, expected: `, or ${closer}` };
      at++;
    } else if (char === '"') {
      const end = endOfString(text, at);
      if (typeof end !== 'number') return end;
      at = skipSpace(text, end);
      if (state === 'key' && text[at++] !== ':')
        return { offset: at - 1, expected: ': after the name' };
      state = state === 'key' ? 'value' : 'after';
    } else if (state === 'key') {
      return { offset: at, expected: 'a name in double quotes' };
    } else if (char === '[' || char === '{') {
      if (closers.push(char === '[' ? ']' : '}') > maxDepth)
        throw new LimitError('depth', maxDepth);
      at = skipSpace(text, at + 1);
      state = text[at] === closers.at(-1) ? 'after' : char === '{' ? 'key' : 'value';
    } else {
      LITERAL.lastIndex = at;
      if (!LITERAL.test(text)) return { offset: at, expected: 'a value' };
      at = LITERAL.lastIndex;
      state = 'after';
    }
  }
}

function endOfString(text: string, start: number): number | JsonSyntaxError {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 34) return at + 1;
    if (code < 32) return { offset: at, expected: 'a closing quote, or an escape such as \\n' };
    if (code !== 92) continue;
    ESCAPE.lastIndex = at;
    if (!ESCAPE.test(text)) return { offset: at, expected: 'an escape such as \\\\ or \\n' };
    at = ESCAPE.lastIndex - 1;
  }
  return { offset: text.length, expected: 'a closing quote' };
}

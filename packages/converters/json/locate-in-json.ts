import type { BindOptions } from '#core/public';
import { lineFinder } from '../shared/line-finder';
import { skipSpace } from './find-syntax-error';

type Members = Map<string | number, number>;

/** Finds a value's line in valid JSON. For a missing field, it is the line of the object that lacks it. */
export function locateInJson(text: string, firstLine: number): NonNullable<BindOptions['locate']> {
  const lineAt = lineFinder(text, firstLine);
  const containers = new Map<number, Members>();
  const oneLine = lineAt(text.trimEnd().length) === firstLine;
  return (path) => {
    let offset = skipSpace(text, 0);
    for (const key of oneLine ? [] : path) {
      const members = containers.get(offset) ?? membersAt(text, offset);
      containers.set(offset, members);
      if (!members.has(key)) break;
      offset = members.get(key) as number;
    }
    return { line: lineAt(offset) };
  };
}

/** Where each member of the list or object at `start` begins. */
function membersAt(text: string, start: number): Members {
  const members: Members = new Map();
  const isList = text[start] === '[';
  if (!isList && text[start] !== '{') return members;
  let depth = 0;
  let lastString = '""';
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      const opening = at;
      while (text[++at] !== '"') if (text[at] === '\\') at++;
      if (depth === 1) lastString = text.slice(opening, at + 1);
    } else if (char === '[' || char === '{') depth++;
    else if ((char === ']' || char === '}') && --depth === 0) break;
    if (depth !== 1) continue;
    if (isList && (at === start || char === ',')) members.set(members.size, skipSpace(text, at + 1));
    else if (char === ':') members.set(JSON.parse(lastString) as string, skipSpace(text, at + 1));
  }
  return members;
}

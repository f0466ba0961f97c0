import type { BindOptions } from '#core/public';
import { lineFinder } from '../shared/line-finder';
import { skipSpace } from './find-syntax-error';

/** Offsets, by a list's indexes or an object's keys. */
type Members = number[] | Map<string | number, number>;

/** The later keys of a larger object have the line of the object itself. */
const MAX_KEYS = 50_000;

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
      const found = Array.isArray(members)
        ? typeof key === 'number'
          ? members[key]
          : undefined
        : members.get(key);
      if (found === undefined) break;
      offset = found;
    }
    return { line: lineAt(offset) };
  };
}

/** Where each member of the list or object at `start` begins. */
function membersAt(text: string, start: number): Members {
  const isList = text[start] === '[';
  const members: Members = isList ? [] : new Map();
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
    if (Array.isArray(members)) {
      if (at === start || char === ',') members.push(skipSpace(text, at + 1));
    } else if (char === ':' && members.size < MAX_KEYS)
      members.set(JSON.parse(lastString) as string, skipSpace(text, at + 1));
  }
  return members;
}

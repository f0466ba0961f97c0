import type { BindOptions } from '#core/public';
import { findClosingQuote } from '../shared/json-source';
import { lineFinder } from '../shared/line-finder';
import { skipWhitespace } from './find-syntax-error';

/** Where the members of a list or an object begin, by their indexes or their keys. */
type MemberOffsets = number[] | Map<string | number, number>;

/** Bounds the memory for one object. A value under a later key gets the line of the object. */
const MAX_KEYS = 50_000;

/**
 * Makes the `locate` function for valid JSON, which finds the line of the value at a path. For a
 * missing field, that is the line of the object that lacks it.
 */
export function createJsonLocator(
  text: string,
  firstLine: number,
): NonNullable<BindOptions['locate']> {
  const lineAt = lineFinder(text, firstLine);
  const isSingleLine = lineAt(text.trimEnd().length) === firstLine;
  if (isSingleLine) return () => ({ line: firstLine });

  const membersByContainer = new Map<number, MemberOffsets>();
  return (path) => {
    let offset = skipWhitespace(text, 0);
    for (const key of path) {
      const members = membersByContainer.get(offset) ?? scanMembers(text, offset);
      membersByContainer.set(offset, members);

      const memberOffset = offsetOf(members, key);
      if (memberOffset === undefined) break;
      offset = memberOffset;
    }
    return { line: lineAt(offset) };
  };
}

function offsetOf(members: MemberOffsets, key: string | number): number | undefined {
  if (!Array.isArray(members)) return members.get(key);
  return typeof key === 'number' ? members[key] : undefined;
}

/** Finds the members of the value at `start`. Only a list or an object has any. */
function scanMembers(text: string, start: number): MemberOffsets {
  const isList = text[start] === '[';
  const members: MemberOffsets = isList ? [] : new Map();
  if (!isList && text[start] !== '{') return members;

  let depth = 0;
  // At a colon, this is the key before it, still in quotes.
  let lastString = '""';
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      const closingQuote = findClosingQuote(text, at);
      if (depth === 1) lastString = text.slice(at, closingQuote + 1);
      at = closingQuote;
      continue;
    }

    if (char === '[' || char === '{') depth++;
    else if (char === ']' || char === '}') depth--;
    if (depth === 0) break;
    if (depth > 1) continue;

    if (Array.isArray(members)) {
      const precedesItem = at === start || char === ',';
      if (precedesItem) members.push(skipWhitespace(text, at + 1));
    } else if (char === ':' && members.size < MAX_KEYS) {
      const key = JSON.parse(lastString) as string;
      members.set(key, skipWhitespace(text, at + 1));
    }
  }
  return members;
}

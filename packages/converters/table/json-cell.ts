import type { BodyType } from '#core/public';
import type { BrokenParts } from '../shared/broken-parts';
import { quote } from '../shared/quote';

/** Reads a compound value, which a column holds as JSON. In an `Object`, whatever is no JSON list or object stays text. */
export function parseJsonCell(text: string, type: BodyType, broken: BrokenParts): unknown {
  if (text === '' || (type.kind === 'any' && !/^[[{]/.test(text))) return text;
  try {
    return JSON.parse(text);
  } catch {
    if (type.kind === 'any') return text;
    return broken.add(
      `Expected JSON, such as ${type.kind === 'list' ? '["a","b"]' : '{"a":1}'}, but found ${quote(text)}.`,
    );
  }
}

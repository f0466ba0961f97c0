import { getOwn } from '#internal';
import { inSlices } from './in-slices';

const TOKEN = /\\.|"|-?\d[\d.eE+-]*/g;

/** Finds a number's own digits in JSON, which `JSON.parse` rounds. The text is parsed again at the first question. */
export function jsonSourceFinder(
  text: string,
): (path: readonly (string | number)[]) => string | undefined {
  let quoted: unknown;
  return (path) => {
    quoted ??= parseQuoted(text);
    const found = path.reduce(getOwn, quoted);
    return typeof found === 'string' ? found : undefined;
  };
}

function parseQuoted(text: string): unknown {
  try {
    return JSON.parse(quoteNumbers(text));
  } catch {
    return false;
  }
}

function quoteNumbers(json: string): string {
  let inString = false;
  const quoted = (token: string): string => {
    if (token === '"') inString = !inString;
    return inString || token === '"' ? token : `"${token}"`;
  };
  return inSlices(json, (slice) => slice.replace(TOKEN, quoted), ',');
}

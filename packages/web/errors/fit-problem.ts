import { clip } from '#internal';

const MAX_BYTES = 64 * 1024;
/** Escaping makes a character six bytes at most, so the standard members always fit. */
const MAX_TEXT_LENGTH = 1000;
const STANDARD = ['type', 'title', 'status', 'detail', 'instance', 'code'];

type Problem = Readonly<Record<string, unknown>>;

/** A problem's text, of 64 KiB at most. A larger one loses the ends of long texts, then its later faults, then its extensions. */
export function fitProblem(problem: Problem, write: (problem: Problem) => string): string {
  for (const version of versionsOf(problem)) {
    const text = write(version);
    if (Buffer.byteLength(text) <= MAX_BYTES) return text;
  }
  return write(Object.fromEntries(STANDARD.map((name) => [name, withShortTexts(problem[name])])));
}

function* versionsOf(whole: Problem): Generator<Problem> {
  yield whole;
  const short = withShortTexts(whole) as Problem;
  yield short;
  const errors = Array.isArray(short.errors) ? short.errors : [];
  for (let count = errors.length >> 1; count > 0; count >>= 1)
    yield { ...short, errors: errors.slice(0, count) };
}

function withShortTexts(data: unknown): unknown {
  if (typeof data === 'string') return clip(data, MAX_TEXT_LENGTH);
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map(withShortTexts);
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [key, withShortTexts(value)]),
  );
}

import { clip } from '#internal';

/** A key that a client chose may be as long as its body. */
const MAX_KEY_LENGTH = 200;

/** Formats `[2, 'author', 'name']` as `[2].author.name`. */
export function formatPath(steps: readonly (string | number)[]): string {
  return steps.map(formatStep).join('');
}

function formatStep(step: string | number, index: number): string {
  if (typeof step === 'number') return `[${step}]`;

  const key = clip(step, MAX_KEY_LENGTH);
  return index === 0 ? key : `.${key}`;
}

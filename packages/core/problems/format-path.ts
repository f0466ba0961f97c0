import { clip } from '#internal';

/** A key that a client chose may be as long as its body. */
const MAX_KEY_LENGTH = 200;

/** As in `[2].author.name`. */
export function formatPath(steps: readonly (string | number)[]): string {
  return steps
    .map((step, index) =>
      typeof step === 'number'
        ? `[${step}]`
        : `${index === 0 ? '' : '.'}${clip(step, MAX_KEY_LENGTH)}`,
    )
    .join('');
}

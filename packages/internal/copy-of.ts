/** From this length on, V8 makes a substring a view of its parent rather than a copy. */
const MIN_SLICED_LENGTH = 13;

/** A substring that is kept must be copied, or it keeps all of its parent in memory. */
export function copyOf(text: string): string {
  // Joining forces a copy.
  return text.length < MIN_SLICED_LENGTH ? text : ` ${text}`.slice(1);
}

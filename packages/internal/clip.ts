const MAX_QUOTE_LENGTH = 40;
const TRAILING_HIGH_SURROGATE = /[\uD800-\uDBFF]$/;

/** The text's start, with an ellipsis where there was more. No surrogate pair is split. */
export function clip(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;

  const start = text.slice(0, maxLength).replace(TRAILING_HIGH_SURROGATE, '');
  return `${start}…`;
}

/** A client's text as an error message shows it: clipped, escaped and in double quotes. */
export function quote(text: string): string {
  return JSON.stringify(clip(text, MAX_QUOTE_LENGTH));
}

/** A message, and after it any further sentence. */
export function joinSentences(first: string, second: string | undefined): string {
  return second ? `${first} ${second}` : first;
}

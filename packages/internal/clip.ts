/** The text's start, with an ellipsis where there was more. No surrogate pair is split. */
export function clip(text: string, maxLength: number): string {
  return text.length <= maxLength
    ? text
    : `${text.slice(0, maxLength).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** A piece of a client's text as a message shows it. */
export function quote(text: string): string {
  return JSON.stringify(clip(text, 40));
}

// Text that already starts with quotes before a formula gets one more, so that taking one off is always right.
const NEEDS_GUARD = /^'*[=+\-@\t\r]/;
const GUARDED = /^'+[=+\-@\t\r]/;
/** How exports make Excel keep leading zeros. */
const TEXT_FORMULA = /^="([^"]*(?:""[^"]*)*)"$/;

/** Keeps a spreadsheet from running text as a formula. */
export function guard(text: string): string {
  return text.charCodeAt(0) <= 64 && NEEDS_GUARD.test(text) ? `'${text}` : text;
}

/** The text that a cell stands for. */
export function unguard(cell: string, guarded: boolean): string {
  const first = cell[0];
  if (first === '=') return TEXT_FORMULA.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell;
  return first === "'" && guarded && GUARDED.test(cell) ? cell.slice(1) : cell;
}

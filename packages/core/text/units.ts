/** A number's text without its unit, which may stand on either side of its sign. In accounts, brackets are a minus. */
export function withoutUnit(text: string, unit: string): string {
  const at = text.indexOf(unit);
  const [before, after] = at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + unit.length)];
  // Between two digits, it is no unit.
  if (/\d/.test(before) && /\d/.test(after)) return text;
  const bare = `${before.trim()}${after.trim()}`;
  const isBracketed = bare.startsWith('(') && bare.endsWith(')');
  return isBracketed ? `-${bare.slice(1, -1).trim()}` : bare;
}

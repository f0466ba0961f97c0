/** A number's shortest digits, written out in full: `1e-7` is `0.0000001`. */
export function withoutExponent(value: number): string {
  const text = String(value);
  if (!text.includes('e')) return text;
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) ?? [];
  const [digits, exponent] = [`${first}${rest}`, Number(power)];
  return exponent < 0 ? `${sign}0.${'0'.repeat(-exponent - 1)}${digits}` : `${sign}${digits.padEnd(exponent + 1, '0')}`;
}

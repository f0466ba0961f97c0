/** What one UTF-16 code unit can take in UTF-8. It takes at least one byte. */
const MAX_BYTES_PER_CODE_UNIT = 3;

/** Whether text takes more than `limit` bytes as UTF-8. Its length alone usually tells. */
export function isLargerThan(text: string, limit: number): boolean {
  if (text.length > limit) return true;

  const mayBeLarger = text.length * MAX_BYTES_PER_CODE_UNIT > limit;
  return mayBeLarger && Buffer.byteLength(text) > limit;
}

/** Whether text takes more than `limit` bytes as UTF-8. Most text is too short to need measuring. */
export function isLargerThan(text: string, limit: number): boolean {
  return text.length * 3 > limit && (text.length > limit || Buffer.byteLength(text) > limit);
}

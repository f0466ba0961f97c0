const BLOCK = 4096;
const [LF, CR] = [10, 13];

/** Gives the line, as an editor counts them, of an offset into `text`. It remembers the line of each block that it passes. */
export function lineFinder(text: string, firstLine = 1): (offset: number) => number {
  const lines = [firstLine];
  const lineEnds = (from: number, to: number): number => {
    let count = 0;
    for (let at = from; at < to; at++) {
      const code = text.charCodeAt(at);
      if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) count++;
    }
    return count;
  };
  return (offset) => {
    const block = Math.floor(offset / BLOCK);
    for (let known = lines.length - 1; known < block; known++)
      lines.push((lines[known] as number) + lineEnds(known * BLOCK, (known + 1) * BLOCK));
    return (lines[block] as number) + lineEnds(block * BLOCK, offset);
  };
}

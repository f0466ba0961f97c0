const BLOCK_LENGTH = 4096;
const LF = 10;
const CR = 13;

/**
 * Makes a function that gives the line, as an editor counts them, of an offset into `text`. It
 * remembers the line on which each block starts, so that many look-ups scan the text only once.
 */
export function lineFinder(text: string, firstLine = 1): (offset: number) => number {
  const blockStartLines = [firstLine];

  const countFromBlockStart = (block: number, offset: number): number => {
    const startLine = blockStartLines[block] as number;
    return startLine + countLineBreaks(text, block * BLOCK_LENGTH, offset);
  };

  return (offset) => {
    const block = Math.floor(offset / BLOCK_LENGTH);
    for (let next = blockStartLines.length; next <= block; next++) {
      blockStartLines.push(countFromBlockStart(next - 1, next * BLOCK_LENGTH));
    }
    return countFromBlockStart(block, offset);
  };
}

/** LF, CR and CRLF each count as one. */
function countLineBreaks(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    const isLineBreak = code === LF || (code === CR && text.charCodeAt(at + 1) !== LF);
    if (isLineBreak) count++;
  }
  return count;
}

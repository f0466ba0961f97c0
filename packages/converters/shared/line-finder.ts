/** Gives the line, as an editor counts them, of an offset into `text`. The text is indexed at the first question. */
export function lineFinder(text: string, firstLine = 1): (offset: number) => number {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length);
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] as number) <= offset) low = middle + 1;
      else high = middle;
    }
    return firstLine + low;
  };
}

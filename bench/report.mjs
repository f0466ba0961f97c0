import { availableParallelism, cpus } from 'node:os';

/** Prints rows as a Markdown table, under the machine that they were measured on. */
export function report(title, [header, ...rows]) {
  const widths = header.map((_, column) =>
    Math.max(...[header, ...rows].map((row) => String(row[column]).length)),
  );
  const line = (cells) =>
    `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  console.log(
    `\n${title}\nNode ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`,
  );
  console.log([header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'));
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

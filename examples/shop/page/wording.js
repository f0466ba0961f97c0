const MAX_SHOWN_LENGTH = 200;

export const formatNumber = new Intl.NumberFormat('en').format;

/** Gives `1 row` or `1,200 rows`. */
export function countOf(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatSize(bytes) {
  if (bytes < 1e3) return countOf(bytes, 'byte');
  if (bytes < 1e6) return `${Math.round(bytes / 1e3)} kB`;
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

export function shorten(text) {
  return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
}

export function withLine({ message, line }) {
  return line ? `Line ${line}: ${message}` : message;
}

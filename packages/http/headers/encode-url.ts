import encodeurl from 'encodeurl';

/** Percent-encodes what may not stand in a URL, and leaves alone what already is encoded. */
export function encodeUrl(url: string): string {
  // encodeurl lets `\`, `^` and `|` pass. A browser takes a backslash for a slash, so `/\host`
  // would lead to another site.
  return encodeurl(url).replace(/[\\^|]/g, encodeURIComponent);
}

/** A request's path as a URI reference, where brackets are illegal and `//` would start a host. */
export function toUriReference(path: string): string {
  return encodeUrl(path || '/')
    .replace(/[[\]#]/g, encodeURIComponent)
    .replace(/^\/\//, '/.//');
}

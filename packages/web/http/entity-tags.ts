import crypto from 'node:crypto';

// An ETag is a version and, after a semicolon, a media type. So it differs by format, and yet a tag that a client got
// with CSV can guard a PUT of JSON.

/** `variant` is what tells this representation from the others: its media type, and any language. */
export function versionTag(version: string | number, ...variant: (string | undefined)[]): string {
  const suffix = variant
    .map((part) => (part === undefined ? '' : `;${part.replace(/[^\w/+.=;-]/g, '')}`))
    .join('');
  return `${/^W\/".*"$/.test(String(version)) ? 'W/' : ''}"${encodeVersion(version)}${suffix}"`;
}

/** Weak, because no handler can check it: only a version can guard a change. */
export function contentTag(content: string | Uint8Array, mediaType: string): string {
  return `W/"${sha1(content)};${mediaType}"`;
}

// `crypto.hash` is several times cheaper for a small body, and came with Node 20.12.
const { hash } = crypto as Partial<typeof crypto>;

function sha1(content: string | Uint8Array): string {
  return hash
    ? hash('sha1', content, 'base64url')
    : crypto.createHash('sha1').update(content).digest('base64url');
}

/** A version may be given as a whole tag. */
function encodeVersion(version: string | number): string {
  return encodeURIComponent(
    Buffer.from(String(version).replace(/^(?:W\/)?"(.*)"$/, '$1')).toString(),
  );
}

export function tagsIn(header: string): string[] {
  return header.match(/(?:W\/)?"[^"]*"/g) ?? [];
}

/** Whether a tag is of this version, in whichever format. */
export function isOfVersion(tag: string, version: string | number): boolean {
  return /^(?:W\/)?"([^;"]*)/.exec(tag)?.[1] === encodeVersion(version);
}

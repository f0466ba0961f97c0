// An ETag is a version and, after a semicolon, a media type: `"7;text/csv"`. So it differs by
// format, and yet a tag that a client got with CSV can guard a PUT of JSON.
import crypto from 'node:crypto';

// `crypto.hash` is several times cheaper for a small body, but came only with Node 20.12.
const { hash } = crypto as Partial<typeof crypto>;

/**
 * The tag for a version that the handler supplied. It is strong, unless the version is itself a
 * weak tag such as `W/"7"`.
 *
 * @param variant What distinguishes this representation: its media type, and any language.
 */
export function formatVersionTag(
  version: string | number,
  ...variant: (string | undefined)[]
): string {
  const prefix = /^W\/".*"$/.test(String(version)) ? 'W/' : '';
  const suffix = variant.map(formatVariantPart).join('');
  return `${prefix}"${encodeVersion(version)}${suffix}"`;
}

/** The tag for a body with no version. It is weak, since only a version can guard a change. */
export function computeContentTag(content: string | Uint8Array, mediaType: string): string {
  return `W/"${sha1(content)};${mediaType}"`;
}

/** The tags that an If-Match or If-None-Match header lists. */
export function parseTags(header: string): string[] {
  return header.match(/(?:W\/)?"[^"]*"/g) ?? [];
}

export function isWeakTag(tag: string): boolean {
  return tag.startsWith('W/');
}

/** The weak comparison of RFC 9110 §8.8.3.2, by which `W/"7"` matches `"7"`. */
export function isWeakMatch(tag: string, otherTag: string): boolean {
  return tag.replace(/^W\//, '') === otherTag.replace(/^W\//, '');
}

/** Whether a tag is of this version, in whichever format. */
export function isTagOfVersion(tag: string, version: string | number): boolean {
  const versionInTag = /^(?:W\/)?"([^;"]*)/.exec(tag)?.[1];
  return versionInTag === encodeVersion(version);
}

function formatVariantPart(part: string | undefined): string {
  return part === undefined ? '' : `;${part.replace(/[^\w/+.=;-]/g, '')}`;
}

/** A version as it stands inside a tag. The handler may supply it as `7`, `"7"` or `W/"7"`. */
function encodeVersion(version: string | number): string {
  const unquoted = String(version).replace(/^(?:W\/)?"(.*)"$/, '$1');
  // The round trip through UTF-8 replaces lone surrogates, for which encodeURIComponent throws.
  const wellFormed = Buffer.from(unquoted).toString();
  return encodeURIComponent(wellFormed);
}

function sha1(content: string | Uint8Array): string {
  if (hash) return hash('sha1', content, 'base64url');
  return crypto.createHash('sha1').update(content).digest('base64url');
}

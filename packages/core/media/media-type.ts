import { format, parse } from 'content-type';

export interface MediaType {
  /** `type/subtype` in lower case, without parameters. The term is from WHATWG MIME Sniffing. */
  readonly essence: string;
  readonly parameters: Readonly<Record<string, string>>;
}

const ESSENCE = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+$/;

export function isEssence(text: string): boolean {
  return ESSENCE.test(text);
}

export function parseMediaType(text: string): MediaType | undefined {
  const { type, parameters } = parse(text);
  return isEssence(type) ? { essence: type, parameters } : undefined;
}

/** Parses a media type from the program's own set-up, and throws for a malformed one. */
export function requireMediaType(text: string): MediaType {
  const mediaType = parseMediaType(text);
  if (!mediaType) {
    throw new Error(`"${text}" is no media type; write it as type/subtype, such as "text/csv"`);
  }
  return mediaType;
}

export function formatMediaType({ essence, parameters }: MediaType): string {
  return format({ type: essence, parameters });
}

export function isRange(essence: string): boolean {
  return essence.includes('*');
}

/** Whether a range, such as `text/*` or `application/*+json`, includes a media type or range. */
export function covers(range: string, essence: string): boolean {
  if (range === essence || range === '*/*') return true;

  const slash = range.indexOf('/*');
  if (slash <= 0) return false;

  const beforeWildcard = range.slice(0, slash + 1);
  const afterWildcard = range.slice(slash + 2);
  return essence.startsWith(beforeWildcard) && essence.endsWith(afterWildcard);
}

export function isTextual(essence: string): boolean {
  return /^text\/|[/+-](?:json|ndjson|xml|yaml|javascript)$/.test(essence);
}

/** The formats whose usual name is not their subtype. */
const SHORT_NAMES = new Map([
  ['text/plain', 'txt'],
  ['text/tab-separated-values', 'tsv'],
  ['application/octet-stream', 'bin'],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'xlsx'],
]);

/** What stands around a format's name: `application/x-` before it, or `+json` after it. */
const AROUND_FORMAT_NAME = /^.*\/(?:x-|vnd\.)?|\+.*$/g;

/** What `?format=` and a file's extension call a media type: `csv`, `ndjson`, `hal`. */
export function formatNameOf(essence: string): string {
  return SHORT_NAMES.get(essence) ?? essence.replace(AROUND_FORMAT_NAME, '');
}

/**
 * Whether two media types agree on each parameter that both have, apart from `charset`. So
 * `version=1` matches a media type with no version, but not one with `version=2`.
 */
export function parametersMatch(a: MediaType, b: MediaType): boolean {
  return Object.entries(a.parameters).every(([name, value]) => {
    const otherValue = b.parameters[name] ?? value;
    return name === 'charset' || otherValue.toLowerCase() === value.toLowerCase();
  });
}

import { format, parse } from 'content-type';

export interface MediaType {
  /** `type/subtype`, in lower case. */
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

/** For a media type in the program's own set-up, where a bad one is a mistake. */
export function requireMediaType(text: string): MediaType {
  const mediaType = parseMediaType(text);
  if (!mediaType)
    throw new Error(`"${text}" is no media type; write it as type/subtype, such as "text/csv"`);
  return mediaType;
}

export function formatMediaType({ essence, parameters }: MediaType): string {
  return format({ type: essence, parameters });
}

export function isRange(essence: string): boolean {
  return essence.includes('*');
}

/** Whether a range, such as `text/*` or `application/*+json`, includes a media type or a narrower range. */
export function covers(range: string, essence: string): boolean {
  if (range === essence || range === '*/*') return true;
  const star = range.indexOf('/*');
  return (
    star > 0 &&
    essence.startsWith(range.slice(0, star + 1)) &&
    essence.endsWith(range.slice(star + 2))
  );
}

export function isTextual(essence: string): boolean {
  return /^text\/|[/+-](?:json|ndjson|xml|yaml|javascript)$/.test(essence);
}

const SHORT_NAMES = new Map([
  ['text/plain', 'txt'],
  ['text/tab-separated-values', 'tsv'],
  ['application/octet-stream', 'bin'],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'xlsx'],
]);

/** What `?format=` and a file's extension call a media type: `csv`, `ndjson`, `hal`. */
export function formatNameOf(essence: string): string {
  return SHORT_NAMES.get(essence) ?? essence.replace(/^.*\/(?:x-|vnd\.)?|\+.*$/g, '');
}

/** Whether two media types give no parameter different values, as `version=1` and `version=2` do. */
export function parametersMatch(a: MediaType, b: MediaType): boolean {
  return Object.entries(a.parameters).every(
    ([name, value]) =>
      name === 'charset' || (b.parameters[name] ?? value).toLowerCase() === value.toLowerCase(),
  );
}

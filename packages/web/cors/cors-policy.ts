import { checkOptions } from '#internal';
import type { CorsOptions } from '../declarations/cors-options';

const OPTIONS = [
  'origins',
  'originPatterns',
  'methods',
  'allowedHeaders',
  'exposedHeaders',
  'allowCredentials',
  'maxAge',
] as const;
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#@\s]+$/;

/** Options from a path mapping, a class and a method, combined: lists add up, and otherwise the last wins. */
export class CorsPolicy {
  readonly anyOrigin: boolean;
  readonly credentials: boolean;
  readonly maxAge: number;
  /** Undefined for the route's own. */
  readonly methods: readonly string[] | undefined;
  readonly exposedHeaders: string;
  private readonly allowedHeaders: readonly string[] | undefined;
  private readonly origins: ReadonlySet<string>;
  private readonly patterns: readonly RegExp[];

  constructor(layers: readonly CorsOptions[]) {
    // A misspelt `origins` would let every origin in.
    for (const layer of layers) checkOptions('CORS', layer, OPTIONS);
    const union = (
      key: 'origins' | 'originPatterns' | 'methods' | 'allowedHeaders' | 'exposedHeaders',
    ): string[] | undefined =>
      layers.some((layer) => layer[key])
        ? [...new Set(layers.flatMap((layer) => layer[key] ?? []))]
        : undefined;
    const unlessAny = (list: string[] | undefined): string[] | undefined =>
      list?.includes('*') ? undefined : list;
    const [origins, patterns] = [union('origins'), union('originPatterns')];
    this.anyOrigin =
      !layers.some((layer) => 'origins' in layer || 'originPatterns' in layer) ||
      [...(origins ?? []), ...(patterns ?? [])].includes('*');
    this.origins = new Set(origins?.map(normalizeOrigin));
    this.patterns = (patterns ?? []).map(compilePattern);
    this.methods = unlessAny(union('methods'))?.map((method) => method.toUpperCase());
    this.allowedHeaders = unlessAny(union('allowedHeaders'))?.map((name) => name.toLowerCase());
    this.exposedHeaders = union('exposedHeaders')?.join(', ') ?? '';
    this.credentials =
      layers.findLast((layer) => layer.allowCredentials !== undefined)?.allowCredentials ?? false;
    this.maxAge = layers.findLast((layer) => layer.maxAge !== undefined)?.maxAge ?? 1800;
    if (
      this.credentials &&
      (this.anyOrigin || patterns?.some((pattern) => /:\/\/\*(?::|$)/.test(pattern)))
    ) {
      throw new Error(
        'CORS credentials can\'t go with any origin ("*"), or every site could act as your users; name the origins',
      );
    }
    if (!Number.isInteger(this.maxAge) || this.maxAge < 0)
      throw new Error('the CORS maxAge is a whole number of seconds');
  }

  allowsOrigin(origin: string): boolean {
    return (
      this.anyOrigin ||
      this.origins.has(origin) ||
      (origin.length < 300 && this.patterns.some((pattern) => pattern.test(origin)))
    );
  }

  allowsMethod(method: string): boolean {
    return (
      !this.methods ||
      this.methods.includes(method) ||
      (method === 'HEAD' && this.methods.includes('GET'))
    );
  }

  allowsHeader(name: string): boolean {
    return this.allowedHeaders?.includes(name) ?? true;
  }
}

/** As a browser sends it: lower case, with no slash at the end and no default port. */
function normalizeOrigin(given: string): string {
  if (given === '*' || given === 'null') return given;
  const origin = given.toLowerCase().replace(/\/$/, '');
  if (origin.includes('*'))
    throw new Error(`the CORS origin "${given}" has a *, so it belongs in originPatterns`);
  if (!ORIGIN.test(origin) || !URL.canParse(origin))
    throw new Error(`"${given}" is no origin; write it as https://app.example, with no path`);
  return /^https?:/.test(origin) ? new URL(origin).origin : origin;
}

const DEFAULT_PORTS: Record<string, string | undefined> = { http: '80', https: '443' };

/** The port is a number, `*`, or a list as Spring writes it: `[8080,8081]`. */
function compilePattern(given: string): RegExp {
  const pattern = given.toLowerCase().replace(/\/$/, '');
  const [, start = '', listed = ''] =
    /^(.*?)(?::(\d+|\*|\[\*\]|\[[\d, ]+\]))?$/.exec(pattern) ?? [];
  if (given !== '*' && !ORIGIN.test(start))
    throw new Error(`"${given}" is no origin pattern; write it as https://*.example.com`);
  const host = start.replace(/[^\w*]/g, '\\$&').replaceAll('*', '[a-z\\d.-]+');
  // A browser leaves the default port out.
  const usual = DEFAULT_PORTS[start.slice(0, start.indexOf(':'))];
  const ports = (listed.match(/\d+|\*/g) ?? []).map((port) =>
    port === '*' ? '|:\\d+' : port === usual ? '' : `:${port}`,
  );
  return new RegExp(`^${host}(?:${ports.join('|')})$`);
}

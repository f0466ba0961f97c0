import { checkOptions } from '#internal';
import type { CorsOptions } from '../declarations/cors-options';

const CORS_OPTION_NAMES = [
  'origins',
  'originPatterns',
  'methods',
  'allowedHeaders',
  'exposedHeaders',
  'allowCredentials',
  'maxAge',
] as const;

const DEFAULT_MAX_AGE_SECONDS = 1800;

/** A longer origin is not tried against patterns, which bounds their backtracking. */
const MAX_ORIGIN_LENGTH = 299;

/** A scheme and a host, perhaps with a port, and nothing else. */
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#@\s]+$/;

/** Splits a pattern before its port: `8080`, `*`, or a list as Spring writes it, `[8080,8081]`. */
const HOST_AND_PORTS = /^(.*?)(?::(\d+|\*|\[\*\]|\[[\d, ]+\]))?$/;

/** A pattern whose whole host is `*`, such as `https://*` or `https://*:8443`. */
const ANY_HOST = /:\/\/\*(?::|$)/;

const DEFAULT_PORTS: Record<string, string | undefined> = { http: '80', https: '443' };

type ListOption = 'origins' | 'originPatterns' | 'methods' | 'allowedHeaders' | 'exposedHeaders';

/** The CORS rules that hold for a request, checked and ready to apply. */
export class CorsPolicy {
  readonly allowsAnyOrigin: boolean;
  readonly allowsCredentials: boolean;
  readonly maxAge: number;
  /** Undefined if all of the route's methods are allowed. */
  readonly methods: readonly string[] | undefined;
  /** The value of `Access-Control-Expose-Headers`, or empty. */
  readonly exposedHeaders: string;
  /** Undefined if any header is allowed. */
  private readonly allowedHeaders: readonly string[] | undefined;
  private readonly origins: ReadonlySet<string>;
  private readonly originPatterns: readonly RegExp[];

  /**
   * @param layers The options of a path mapping, a class and a method, in that order. Their lists
   *   add up. For any other option, the last layer that sets it wins.
   */
  constructor(layers: readonly CorsOptions[]) {
    // A misspelt `origins` would let every origin in.
    for (const layer of layers) checkOptions('CORS', layer, CORS_OPTION_NAMES);

    const origins = mergeLists(layers, 'origins') ?? [];
    const patterns = mergeLists(layers, 'originPatterns') ?? [];
    // `origins: undefined`, as from an unset variable, must allow no origin rather than every one.
    const namesOrigins = layers.some((layer) => 'origins' in layer || 'originPatterns' in layer);
    this.allowsAnyOrigin = !namesOrigins || origins.includes('*') || patterns.includes('*');
    this.origins = new Set(origins.map(normalizeOrigin));
    this.originPatterns = patterns.map(compileOriginPattern);

    this.methods = mergeAllowLists(layers, 'methods')?.map((method) => method.toUpperCase());
    const allowedHeaders = mergeAllowLists(layers, 'allowedHeaders');
    this.allowedHeaders = allowedHeaders?.map((name) => name.toLowerCase());
    this.exposedHeaders = mergeLists(layers, 'exposedHeaders')?.join(', ') ?? '';
    this.allowsCredentials = lastValueOf(layers, 'allowCredentials') ?? false;
    this.maxAge = lastValueOf(layers, 'maxAge') ?? DEFAULT_MAX_AGE_SECONDS;

    const allowsAnySite = this.allowsAnyOrigin || patterns.some((text) => ANY_HOST.test(text));
    if (this.allowsCredentials && allowsAnySite) {
      throw new Error(
        'CORS credentials can\'t go with any origin ("*"), ' +
          'or every site could act as your users; name the origins',
      );
    }
    if (!Number.isInteger(this.maxAge) || this.maxAge < 0) {
      throw new Error('the CORS maxAge is a whole number of seconds');
    }
  }

  allowsOrigin(origin: string): boolean {
    if (this.allowsAnyOrigin || this.origins.has(origin)) return true;
    if (origin.length > MAX_ORIGIN_LENGTH) return false;
    return this.originPatterns.some((pattern) => pattern.test(origin));
  }

  allowsMethod(method: string): boolean {
    if (!this.methods || this.methods.includes(method)) return true;
    return method === 'HEAD' && this.methods.includes('GET');
  }

  /** @param name In lower case. */
  allowsHeader(name: string): boolean {
    return this.allowedHeaders?.includes(name) ?? true;
  }
}

/** The items of all layers, each once. Undefined if no layer sets the option. */
function mergeLists(layers: readonly CorsOptions[], option: ListOption): string[] | undefined {
  if (!layers.some((layer) => layer[option])) return undefined;
  return [...new Set(layers.flatMap((layer) => layer[option] ?? []))];
}

/** Like `mergeLists`, but also undefined, for "no restriction", if one of the items is `*`. */
function mergeAllowLists(layers: readonly CorsOptions[], option: ListOption): string[] | undefined {
  const items = mergeLists(layers, option);
  return items?.includes('*') ? undefined : items;
}

function lastValueOf<Option extends keyof CorsOptions>(
  layers: readonly CorsOptions[],
  option: Option,
): CorsOptions[Option] | undefined {
  return layers.findLast((layer) => layer[option] !== undefined)?.[option];
}

/** Writes an origin as a browser sends it: in lower case, with no final slash or default port. */
function normalizeOrigin(configured: string): string {
  if (configured === '*' || configured === 'null') return configured;

  const origin = configured.toLowerCase().replace(/\/$/, '');
  if (origin.includes('*')) {
    throw new Error(`the CORS origin "${configured}" has a *, so it belongs in originPatterns`);
  }
  if (!ORIGIN.test(origin) || !URL.canParse(origin)) {
    throw new Error(`"${configured}" is no origin; write it as https://app.example, with no path`);
  }

  // For another scheme, such as `capacitor:`, `URL.origin` is "null".
  const isHttp = /^https?:/.test(origin);
  return isHttp ? new URL(origin).origin : origin;
}

/** Compiles a pattern such as `https://*.example.com` or `http://localhost:[8080,8081]`. */
function compileOriginPattern(configured: string): RegExp {
  const pattern = configured.toLowerCase().replace(/\/$/, '');
  const [, schemeAndHost = '', portList = ''] = HOST_AND_PORTS.exec(pattern) ?? [];
  if (configured !== '*' && !ORIGIN.test(schemeAndHost)) {
    throw new Error(`"${configured}" is no origin pattern; write it as https://*.example.com`);
  }

  const scheme = schemeAndHost.slice(0, schemeAndHost.indexOf(':'));
  const ports = portList.match(/\d+|\*/g) ?? [];
  const hostSource = schemeAndHost.replace(/[^\w*]/g, '\\$&').replaceAll('*', '[a-z\\d.-]+');
  const portSource = ports.map((port) => portToRegExpSource(port, scheme)).join('|');
  return new RegExp(`^${hostSource}(?:${portSource})$`);
}

/** A browser leaves the scheme's default port out, so that port is matched by the empty text. */
function portToRegExpSource(port: string, scheme: string): string {
  // Two alternatives: no port, or any port.
  if (port === '*') return '|:\\d+';
  return port === DEFAULT_PORTS[scheme] ? '' : `:${port}`;
}

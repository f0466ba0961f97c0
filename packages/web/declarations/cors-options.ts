/** Who may call from another origin, and how. */
export interface CorsOptions {
  /** Such as `https://app.example`, or `*` for any. With neither these nor patterns, any origin may call. */
  readonly origins?: readonly string[];
  /** Origins in which `*` stands for subdomains or a port: `https://*.example.com`, `http://localhost:*`. */
  readonly originPatterns?: readonly string[];
  /** By default the route's own. */
  readonly methods?: readonly string[];
  /** The request headers that a page may send. By default any. */
  readonly allowedHeaders?: readonly string[];
  /** The response headers that a page may read, beside the safelisted ones. */
  readonly exposedHeaders?: readonly string[];
  /** Let a page send cookies and HTTP authentication. Needs named origins. Default `false`. */
  readonly allowCredentials?: boolean;
  /** Seconds for which a browser may keep a preflight's answer. Default 1800. */
  readonly maxAge?: number;
}

/**
 * Who may call from another origin, and how.
 *
 * @see `docs/cors.md`
 */
export interface CorsOptions {
  /**
   * Exact origins such as `https://app.example`, or `*` for any. With neither `origins` nor
   * `originPatterns`, any origin may call.
   */
  readonly origins?: readonly string[];
  /**
   * Origins in which `*` stands for subdomains or a port: `https://*.example.com`,
   * `http://localhost:*`.
   */
  readonly originPatterns?: readonly string[];
  /** The HTTP methods that a page may use. By default those of the route. */
  readonly methods?: readonly string[];
  /** The request headers that a page may send. By default any. */
  readonly allowedHeaders?: readonly string[];
  /** The response headers that a page may read, besides the safelisted ones. */
  readonly exposedHeaders?: readonly string[];
  /** Lets a page send cookies and HTTP authentication. Needs named origins. Default `false`. */
  readonly allowCredentials?: boolean;
  /** For how many seconds a browser may cache the answer to a preflight. Default 1800. */
  readonly maxAge?: number;
}

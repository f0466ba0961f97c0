import type { RequestHandler } from 'express';
import { checkHttpOptions, type HttpOptions } from '#http';
import type { CorsOptions } from './declarations/cors-options';
import type { Extension } from './declarations/extension';
import type { RequestContext } from './declarations/request-context';

/**
 * The options of `createRouter`.
 *
 * @see `docs/controllers.md`
 */
export interface RouterOptions extends HttpOptions {
  /** Instances of `@Controller` and `@RestController` classes. */
  readonly controllers: readonly object[];
  /** Instances of `@ControllerAdvice` classes. */
  readonly advice?: readonly object[];
  /**
   * Express middleware, which runs after CORS and before the body is read. It may include
   * error-handling middleware.
   */
  readonly middleware?: readonly (RequestHandler | CallableFunction)[];
  /** CORS rules by path: `/users`, `/users/*` for one more segment, `/users/**` for any number. */
  readonly cors?: Readonly<Record<string, CorsOptions>>;
  /** Gets each unexpected error. Default `console`. A pino or winston logger fits too. */
  readonly logger?: { error(error: unknown, message: string): void };
  /** The app's extensions. `withSecurity` and `withMessaging` add theirs here. */
  readonly extensions?: readonly Extension[];
  /** Also gets each unexpected error, together with its request, as an error tracker needs it. */
  readonly onError?: (error: unknown, context: RequestContext) => unknown;
}

/**
 * The options of `createApp`.
 *
 * @see `docs/controllers.md`
 */
export interface AppOptions extends RouterOptions {
  /**
   * The proxies whose `X-Forwarded-*` headers are trusted, in any form that Express's `trust proxy`
   * setting takes. By default none.
   *
   * @see `docs/deployment.md`
   */
  readonly trustProxy?:
    boolean | number | string | readonly string[] | ((address: string, hop: number) => boolean);
}

const APP_OPTION_NAMES = [
  'controllers',
  'advice',
  'middleware',
  'cors',
  'logger',
  'onError',
  'extensions',
  'trustProxy',
] as const;

/** Throws for an unknown option, and for `controllers` or `cors` of the wrong type. */
export function checkAppOptions(options: AppOptions): void {
  checkHttpOptions('An app', options, APP_OPTION_NAMES);

  const { controllers, cors = {} } = options;
  if (!Array.isArray(controllers)) {
    throw new TypeError('An app needs controllers: [new MyController()].');
  }
  if (typeof cors !== 'object') {
    throw new TypeError(`cors takes rules by their path, as in { '/**': { origins: […] } }.`);
  }
}

import type { RequestHandler } from 'express';
import type { ConverterOptions } from '#converters';
import type { Limits } from '#core';
import { checkOptions } from '#internal';
import type { CorsOptions } from './declarations/cors-options';
import type { Extension } from './declarations/extension';
import type { RequestContext } from './declarations/request-context';

/**
 * How a response's format and language are chosen.
 *
 * @see `docs/negotiation.md`
 */
export interface NegotiationOptions {
  /** The media type for a client that accepts anything. Default `application/json`. */
  readonly defaultMediaType?: string;
  /** Follow the q values of a browser's page request, which rank XML over JSON. Default `false`. */
  readonly strictBrowsers?: boolean;
  /** The query parameter by which a link asks for a format, as in `?format=csv`. Off by default. */
  readonly formatParameter?: string;
  /**
   * The languages that the app supports, its default first. Without them, the language is the one
   * that the client prefers.
   */
  readonly languages?: readonly string[];
}

/**
 * A problem's detail, or one of its faults, as the `messages` hook gets it.
 *
 * @see `docs/errors.md`
 */
export interface ProblemMessage {
  readonly code: string;
  /** The message in English. */
  readonly text: string;
  /** The fault's path. Undefined for the problem's detail. */
  readonly path: string | undefined;
  /** The values that the text mentions, such as `found` and `min`. */
  readonly params: Readonly<Record<string, unknown>>;
}

/**
 * The options of `createRouter`.
 *
 * @see `docs/controllers.md`
 */
export interface RouterOptions extends ConverterOptions {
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
  /** Overrides the default limits, such as that on a body's size. */
  readonly limits?: Partial<Limits>;
  /** How a response's format and language are chosen. */
  readonly negotiation?: NegotiationOptions;
  /** Rewords or translates a problem's messages. Returning nothing keeps a message as it is. */
  readonly messages?: (message: ProblemMessage, language: string | undefined) => string | undefined;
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
  'converters',
  'defaultConverters',
  'advice',
  'middleware',
  'cors',
  'limits',
  'negotiation',
  'messages',
  'logger',
  'onError',
  'extensions',
  'trustProxy',
] as const;

const NEGOTIATION_OPTION_NAMES = [
  'defaultMediaType',
  'strictBrowsers',
  'formatParameter',
  'languages',
] as const;

/** Throws for an unknown option, and for `controllers` or `cors` of the wrong type. */
export function checkAppOptions(options: AppOptions): void {
  checkOptions('An app', options, APP_OPTION_NAMES);

  const { controllers, negotiation = {}, cors = {} } = options;
  checkOptions('negotiation', negotiation, NEGOTIATION_OPTION_NAMES);
  if (!Array.isArray(controllers)) {
    throw new TypeError('An app needs controllers: [new MyController()].');
  }
  if (typeof cors !== 'object') {
    throw new TypeError(`cors takes rules by their path, as in { '/**': { origins: […] } }.`);
  }
}

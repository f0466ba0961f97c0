import type { RequestHandler } from 'express';
import type { ConverterOptions } from '#converters';
import type { Limits } from '#core';
import { checkOptions } from '#internal';
import type { CorsOptions } from './declarations/cors-options';
import type { Extension } from './declarations/extension';
import type { RequestContext } from './declarations/request-context';

/** How a response's format and language are chosen. */
export interface NegotiationOptions {
  /** What a client that accepts anything gets. Default `application/json`. */
  readonly defaultMediaType?: string;
  /** Follow the q values of a browser's page request, which rank XML above JSON. Default `false`. */
  readonly strictBrowsers?: boolean;
  /** The query parameter with which a link may ask for a format, as in `?format=csv`. Off by default. */
  readonly formatParameter?: string;
  /** The languages that the app speaks, its default first. Without them, the language is the client's favourite. */
  readonly languages?: readonly string[];
}

/** A problem's detail, or one of its faults, as the `messages` hook sees it. */
export interface ProblemMessage {
  readonly code: string;
  /** The message in English. */
  readonly text: string;
  /** A fault's path. Undefined for the problem's own detail. */
  readonly path: string | undefined;
  /** The values that the text mentions, such as `found` and `min`. */
  readonly params: Readonly<Record<string, unknown>>;
}

/** What `createRouter` takes. */
export interface RouterOptions extends ConverterOptions {
  /** Instances of `@Controller` and `@RestController` classes. */
  readonly controllers: readonly object[];
  /** Instances of `@ControllerAdvice` classes. */
  readonly advice?: readonly object[];
  /** Express middleware, run after CORS and before the body is read. Error-handling middleware may be among it. */
  readonly middleware?: readonly (RequestHandler | CallableFunction)[];
  /** CORS rules by path: `/users`, `/users/*` for one more segment, `/users/**` for it and all below. */
  readonly cors?: Readonly<Record<string, CorsOptions>>;
  readonly limits?: Partial<Limits>;
  readonly negotiation?: NegotiationOptions;
  /** Rewords or translates a problem's messages. Returning nothing keeps a message as it is. */
  readonly messages?: (message: ProblemMessage, language: string | undefined) => string | undefined;
  /** Told of each unexpected error. Default `console`; a pino or winston logger fits. */
  readonly logger?: { error(error: unknown, message: string): void };
  /** What `withSecurity` and the like have added. */
  readonly extensions?: readonly Extension[];
  /** Told of each unexpected error too, with its request, as an error tracker wants it. */
  readonly onError?: (error: unknown, context: RequestContext) => unknown;
}

/** What `createApp` takes. */
export interface AppOptions extends RouterOptions {
  /** Which proxies' `X-Forwarded-*` headers to believe, as Express's `trust proxy` setting takes it. Default none. */
  readonly trustProxy?:
    boolean | number | string | readonly string[] | ((address: string, hop: number) => boolean);
}

export function checkAppOptions(options: AppOptions): void {
  checkOptions('An app', options, [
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
  ]);
  const { controllers, negotiation = {}, cors = {} } = options;
  checkOptions('negotiation', negotiation, [
    'defaultMediaType',
    'strictBrowsers',
    'formatParameter',
    'languages',
  ]);
  if (!Array.isArray(controllers))
    throw new TypeError('An app needs controllers: [new MyController()].');
  if (typeof cors !== 'object')
    throw new TypeError(`cors takes rules by their path, as in { '/**': { origins: […] } }.`);
}

import type { ConverterOptions } from '#converters';
import type { Limits } from '#core';
import { checkOptions } from '#internal';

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

/** The options that an app has on every host. */
export interface HttpOptions extends ConverterOptions {
  /** Overrides the default limits, such as that on a body's size. */
  readonly limits?: Partial<Limits>;
  /** How a response's format and language are chosen. */
  readonly negotiation?: NegotiationOptions;
  /** Rewords or translates a problem's messages. Returning nothing keeps a message as it is. */
  readonly messages?: (message: ProblemMessage, language: string | undefined) => string | undefined;
}

const HTTP_OPTION_NAMES = [
  'converters',
  'defaultConverters',
  'limits',
  'negotiation',
  'messages',
] as const;

const NEGOTIATION_OPTION_NAMES = [
  'defaultMediaType',
  'strictBrowsers',
  'formatParameter',
  'languages',
] as const;

/** Throws for an option that is neither one of these nor among the host's own. */
export function checkHttpOptions<T extends HttpOptions>(
  owner: string,
  options: T,
  hostOptionNames: readonly (keyof T & string)[],
): void {
  checkOptions(owner, options, [...hostOptionNames, ...HTTP_OPTION_NAMES]);
  checkOptions('negotiation', options.negotiation ?? {}, NEGOTIATION_OPTION_NAMES);
}

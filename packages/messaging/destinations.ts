import type { SendableAs, TypeRef, ValueOf } from 'conneg';
import type { Principal } from 'conneg/security';
import type { Variables } from './name-template';

/** The options of `topic` and `userQueue`. */
export interface DestinationOptions<Name extends string = string> {
  /** Decides, once for each subscription, who may subscribe. By default, any connected client. */
  allow?(
    principal: Principal | undefined,
    variables: Variables<Name>,
  ): boolean | PromiseLike<boolean>;
}

/** A name that clients subscribe to, and the type of the messages that are sent there. */
export interface Destination<
  R extends TypeRef = TypeRef,
  Name extends string = string,
  Kind = 'topic' | 'userQueue',
> {
  readonly kind: Kind;
  readonly name: Name;
  readonly type: R;
  readonly options: DestinationOptions;
}

/** The values that may be sent to a destination of the type `R`. */
export type Sendable<R> = ValueOf<R> | SendableAs<R>;

/** The built-in destination on which a session gets the errors of its own SEND frames. */
export const ERROR_QUEUE = '/user/queue/errors';

/** The prefix of the destinations that lead to a `@MessageMapping`. */
export const APP_PREFIX = '/app';

/**
 * Declares a destination whose messages go to all its subscribers.
 *
 * @example
 * const quotes = topic('/topic/quotes', Quote);
 * const desks = topic('/topic/desks/{desk}', Quote, {
 *   allow: (user, { desk }) => user?.roles.includes(desk) === true,
 * });
 *
 * @see `docs/messaging.md`
 */
export function topic<const R extends TypeRef, const Name extends string>(
  name: Name,
  type: R,
  options: DestinationOptions<Name> = {},
): Destination<R, Name, 'topic'> {
  const isReserved = name.startsWith('/user/') || name.startsWith(`${APP_PREFIX}/`);
  if (isReserved) throw new Error(`The topic ${name} can't start with /user or ${APP_PREFIX}.`);

  return { kind: 'topic', name, type, options: requireValidOptions(options) };
}

/**
 * Declares a destination on which each user gets only their own messages, although all subscribe to
 * the same name. The name starts with `/user/`.
 *
 * @example
 * const notices = userQueue('/user/queue/notices', String);
 *
 * @see `docs/messaging.md`
 */
export function userQueue<const R extends TypeRef, const Name extends string>(
  name: Name,
  type: R,
  options: DestinationOptions<Name> = {},
): Destination<R, Name, 'userQueue'> {
  if (!name.startsWith('/user/') || name === ERROR_QUEUE) {
    throw new Error(`A user's queue starts with /user/, and is not ${ERROR_QUEUE}.`);
  }

  return { kind: 'userQueue', name, type, options: requireValidOptions(options) };
}

/** An `allow` that is misspelled, or still undefined, would let everyone subscribe. */
function requireValidOptions(options: object): DestinationOptions {
  const isValid =
    typeof options === 'object' &&
    Object.entries(options).every(([key, value]) => key === 'allow' && typeof value === 'function');
  if (!isValid) throw new TypeError("A destination's only option is the function allow.");

  return options;
}

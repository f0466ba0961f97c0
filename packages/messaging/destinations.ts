import type { SendableAs, TypeRef, ValueOf } from 'conneg';
import type { Principal } from 'conneg/security';
import type { Variables } from './name-template';

/** What `topic` and `userQueue` take. */
export interface DestinationOptions<Name extends string = string> {
  /** Who may subscribe. It is asked once for each subscription. By default, whoever is connected. */
  allow?(
    principal: Principal | undefined,
    variables: Variables<Name>,
  ): boolean | PromiseLike<boolean>;
}

/** Where clients subscribe, and the type of what is sent there. */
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

/** What may be sent as a type. */
export type Sendable<R> = ValueOf<R> | SendableAs<R>;

export const ERRORS = '/user/queue/errors';
export const APP = '/app';

/**
 * A destination whose messages go to all its subscribers.
 *
 * @example topic('/topic/desks/{desk}', Quote, { allow: (user, { desk }) => user?.roles.includes(desk) === true })
 */
export function topic<const R extends TypeRef, const Name extends string>(
  name: Name,
  type: R,
  options: DestinationOptions<Name> = {},
): Destination<R, Name, 'topic'> {
  if (name.startsWith('/user/') || name.startsWith(`${APP}/`))
    throw new Error(`The topic ${name} can't start with /user or ${APP}.`);
  return { kind: 'topic', name, type, options: checked(options) };
}

/** A destination of which each user has their own, under one name. It starts with `/user/`. */
export function userQueue<const R extends TypeRef, const Name extends string>(
  name: Name,
  type: R,
  options: DestinationOptions<Name> = {},
): Destination<R, Name, 'userQueue'> {
  if (!name.startsWith('/user/') || name === ERRORS)
    throw new Error(`A user's queue starts with /user/, and is not ${ERRORS}.`);
  return { kind: 'userQueue', name, type, options: checked(options) };
}

/** A check that is misspelled, or not defined yet, would let everyone in. */
function checked(options: object): DestinationOptions {
  const isSound =
    typeof options === 'object' &&
    Object.entries(options).every(([key, value]) => key === 'allow' && typeof value === 'function');
  if (!isSound) throw new TypeError("A destination's only option is the function allow.");
  return options;
}

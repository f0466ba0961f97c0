import {
  argumentFrom,
  noting,
  type Argument,
  type ArgumentSource,
  type Note,
  type Returning,
  type TypeRef,
  type ValueOf,
} from 'conneg';
import type { Destination, Sendable } from './destinations';

export const EXTENSION = 'withMessaging';

export const MAPPING: Note<string> = {
  name: 'MessageMapping',
  isMapping: true,
  needs: () => EXTENSION,
};
export const SEND_TO: Note<Destination> = { name: 'SendTo', needs: () => EXTENSION };
export const payloadTypes = new WeakMap<ArgumentSource, TypeRef>();

/**
 * Maps the frames that clients send to `/app` and this path. `PathVariable` binds its variables.
 *
 * @example @MessageMapping('/orders/{symbol}')
 */
export function MessageMapping(path: string): Returning<unknown> {
  if (typeof path !== 'string')
    throw new TypeError("@MessageMapping takes a path, as in @MessageMapping('/orders').");
  return noting(MAPPING, path.startsWith('/') ? path : `/${path}`);
}

/** Sends what a message handler returns to a topic, or to its sender's own queue. Nothing is sent for `undefined`. */
export function SendTo<R extends TypeRef>(
  destination: Destination<R>,
): Returning<Sendable<R> | undefined> {
  return noting(SEND_TO, destination);
}

/** A frame's body as an argument, read by its `content-type` and validated. */
export function Payload<const R extends TypeRef>(type: R): Argument<ValueOf<R>> {
  const source: ArgumentSource<never> = {
    name: 'Payload',
    needs: EXTENSION,
    resolve() {
      throw new TypeError('Payload is for a @MessageMapping. A request has a RequestBody.');
    },
  };
  payloadTypes.set(source, type);
  return argumentFrom<ValueOf<R>>(source);
}

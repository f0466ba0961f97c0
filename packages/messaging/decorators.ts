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

/** An app without the extension of this name can't use the decorators in this file. */
export const EXTENSION_NAME = 'withMessaging';

/** The metadata of `@MessageMapping`: its path. */
export const MESSAGE_MAPPING: Note<string> = {
  name: 'MessageMapping',
  isMapping: true,
  needs: () => EXTENSION_NAME,
};

/** The metadata of `@SendTo`: its destination. */
export const SEND_TO: Note<Destination> = { name: 'SendTo', needs: () => EXTENSION_NAME };

/** The declared type of each `Payload` argument. */
export const payloadTypes = new WeakMap<ArgumentSource, TypeRef>();

/**
 * Handles the frames that clients send to `/app` followed by this path. `PathVariable` binds the
 * path's variables.
 *
 * @example
 * // Handles /app/orders/ACME.
 * @MessageMapping('/orders/{symbol}')
 * @Args(PathVariable('symbol'), Payload(Order))
 * order(symbol: string, order: Order): void {}
 *
 * @see `docs/messaging.md`
 */
export function MessageMapping(path: string): Returning<unknown> {
  if (typeof path !== 'string') {
    throw new TypeError("@MessageMapping takes a path, as in @MessageMapping('/orders').");
  }
  return noting(MESSAGE_MAPPING, path.startsWith('/') ? path : `/${path}`);
}

/**
 * Sends a message handler's result to a topic, or to the sender's own user queue. Nothing is sent
 * for `undefined`.
 *
 * @example
 * @MessageMapping('/books')
 * @SendTo(books)
 * @Payload(Book)
 * add(book: Book): Book {
 *   return book;
 * }
 *
 * @see `docs/messaging.md`
 */
export function SendTo<R extends TypeRef>(
  destination: Destination<R>,
): Returning<Sendable<R> | undefined> {
  return noting(SEND_TO, destination);
}

/**
 * Passes a frame's body to a message handler, read according to its `content-type` and validated.
 *
 * @example
 * @MessageMapping('/books')
 * @Payload(Book)
 * add(book: Book): void {}
 *
 * @see `docs/messaging.md`
 */
export function Payload<const R extends TypeRef>(type: R): Argument<ValueOf<R>> {
  const source: ArgumentSource<never> = {
    name: 'Payload',
    needs: EXTENSION_NAME,
    // Only an HTTP route calls this. A message route finds the type in `payloadTypes` instead.
    resolve() {
      throw new TypeError('Payload is for a @MessageMapping. A request has a RequestBody.');
    },
  };
  payloadTypes.set(source, type);
  return argumentFrom<ValueOf<R>>(source);
}

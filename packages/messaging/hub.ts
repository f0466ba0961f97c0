import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { HttpError } from 'conneg';
import type { Broker } from './brokers/broker';
import { encodeFrame, type Headers } from './frame-codec';
import type { EncodedBody, PreparedDestination } from './prepared-destination';
import { withTimeout } from './timeout';

/** Where a message goes. */
export interface Address {
  readonly destination: PreparedDestination;
  /** The destination's name with its variables filled in, such as `/topic/quotes/ACME`. */
  readonly name: string;
  /** Whose user queue it is: see `ownerKeyOfUser`. Undefined for a topic. */
  readonly owner?: string | undefined;
}

/** A client's subscription. */
export interface Subscription {
  /** The id that the client chose in its SUBSCRIBE frame. */
  readonly id: string;
  readonly mediaType: string;
  send(frame: Buffer, isBinary: boolean): void;
}

/** A subscription on the server, made by `messaging.subscribe`. */
export type Listener = (value: unknown) => unknown;

/** An address, with its subscribers on this replica. */
interface Channel extends Address {
  readonly subscriptions: Set<Subscription>;
  readonly listeners: Set<Listener>;
}

const BROKER_TIMEOUT_MS = 5000;
/** After so many bytes, delivery yields to the event loop, so that the sockets can flush them. */
const MAX_BYTES_PER_TURN = 64 * 1024;
/** An estimate of a MESSAGE frame's bytes beyond its body and its destination. */
const MESSAGE_FRAME_OVERHEAD = 200;

/** The `owner` of a signed-in user's queues. Its prefix keeps a name from matching a session id. */
export function ownerKeyOfUser(name: string): string {
  return `user ${name}`;
}

/** The `owner` of an anonymous session's queues. */
export function ownerKeyOfSession(sessionId: string): string {
  return `session ${sessionId}`;
}

/**
 * Publishes messages to the broker, and delivers those from the broker to this replica's
 * subscribers. At the broker, a message is two lines of JSON: its address, and its declared fields.
 */
export class Hub {
  /** Replaced by the app's own error reporting when an app starts. */
  report: (error: unknown, place: string) => void = (error) => console.error(error);

  private readonly channelsByKey = new Map<string, Channel>();
  private brokerSubscription: Promise<void> | undefined;
  /** The end of a promise chain, so that no message overtakes one that takes longer to write. */
  private deliveryQueue: Promise<void> = Promise.resolve();
  private bytesThisTurn = 0;
  private isClosed = false;

  constructor(private readonly broker: Broker) {}

  /** Subscribes at the broker, unless that is done already. Resolves once messages will arrive. */
  async connect(): Promise<void> {
    if (this.isClosed) {
      throw new HttpError(503, 'The server has closed.', { code: 'broker-unavailable' });
    }

    this.brokerSubscription ??= this.broker.subscribe((message) => this.receive(message));
    this.brokerSubscription.catch(() => {
      // The next call tries again.
      this.brokerSubscription = undefined;
    });
    await this.awaitBroker(this.brokerSubscription);
  }

  async publish(address: Address, value: unknown): Promise<void> {
    const json = toValidJson(address.destination, value);
    await this.connect();
    await this.awaitBroker(this.broker.publish(`${keyOf(address)}\n${json}`));
    await this.deliveryQueue;
  }

  /** Returns a function that unsubscribes. */
  subscribe(address: Address, subscriber: Subscription | Listener): () => void {
    const key = keyOf(address);
    const channel = this.channelsByKey.get(key) ?? {
      ...address,
      subscriptions: new Set(),
      listeners: new Set(),
    };
    this.channelsByKey.set(key, channel);

    const subscribers: Set<unknown> =
      typeof subscriber === 'function' ? channel.listeners : channel.subscriptions;
    subscribers.add(subscriber);

    return () => {
      const wasSubscribed = subscribers.delete(subscriber);
      const isUnused = channel.subscriptions.size + channel.listeners.size === 0;
      if (wasSubscribed && isUnused) this.channelsByKey.delete(key);
    };
  }

  /** Lets a hub that was closed connect again. */
  open(): void {
    this.isClosed = false;
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.brokerSubscription = undefined;

    await withTimeout(this.broker.close(), BROKER_TIMEOUT_MS).catch((error: unknown) =>
      this.report(error, 'closing the broker'),
    );
  }

  /** Reports a broker's failure or time-out, and turns it into a 503. */
  private async awaitBroker(operation: Promise<void>): Promise<void> {
    try {
      await withTimeout(operation, BROKER_TIMEOUT_MS);
    } catch (cause) {
      this.report(cause, 'the message broker');
      throw new HttpError(503, "The message broker can't be reached. Try again later.", {
        code: 'broker-unavailable',
        cause,
      });
    }
  }

  private receive(message: string): void {
    const keyEnd = message.indexOf('\n');
    const channel = this.channelsByKey.get(message.slice(0, keyEnd));
    if (!channel) return;

    const { type, template } = channel.destination;
    this.deliveryQueue = this.deliveryQueue
      .then(() => {
        const value = type.fromPlain(JSON.parse(message.slice(keyEnd)));
        return this.deliver(channel, value);
      })
      .catch((error: unknown) => this.report(error, template.text));
  }

  private async deliver(channel: Channel, value: unknown): Promise<void> {
    const { destination, name, subscriptions, listeners } = channel;
    const reportError = (error: unknown): void => {
      this.report(error, destination.template.text);
    };
    const messageId = randomUUID();

    // The value is written once for each format, however many clients subscribe.
    const mediaTypes = new Set<string>();
    for (const { mediaType } of subscriptions) mediaTypes.add(mediaType);

    for (const mediaType of mediaTypes) {
      const encoded = await destination.encode(value, mediaType).catch(reportError);
      if (encoded) {
        fanOut(encoded, { destination: name, 'message-id': messageId }, subscriptions, mediaType);
        this.bytesThisTurn += encoded.body.length;
      }
      this.bytesThisTurn += name.length + MESSAGE_FRAME_OVERHEAD;
    }

    // Listeners are not awaited, so a slow one delays no message.
    for (const listener of listeners) Promise.resolve(value).then(listener).catch(reportError);

    if (this.bytesThisTurn > MAX_BYTES_PER_TURN) {
      await nextTurn();
      this.bytesThisTurn = 0;
    }
  }
}

/** Reads the JSON back as a replica will, so that it is the sender who learns of a bad value. */
function toValidJson({ type, template }: PreparedDestination, value: unknown): string {
  const json = JSON.stringify(type.toPlain(value));
  try {
    type.fromPlain(JSON.parse(json));
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new TypeError(`Can't send this to ${template.text}: ${reason}`, { cause });
  }
  return json;
}

/** Sends a MESSAGE frame to each subscription that has asked for `mediaType`. */
function fanOut(
  { body, contentType }: EncodedBody,
  sharedHeaders: Headers,
  subscriptions: Iterable<Subscription>,
  mediaType: string,
): void {
  // The frames differ only in the subscription's id, and most clients choose the same: `sub-0`.
  const framesById = new Map<string, Buffer>();
  const isBinary = !isUtf8(body);

  for (const subscription of subscriptions) {
    if (subscription.mediaType !== mediaType) continue;

    const { id } = subscription;
    let frame = framesById.get(id);
    if (!frame) {
      const headers = { ...sharedHeaders, subscription: id, 'content-type': contentType };
      frame = encodeFrame('MESSAGE', headers, body);
      framesById.set(id, frame);
    }
    subscription.send(frame, isBinary);
  }
}

/**
 * The key includes the template. Otherwise a message for `/topic/{name}`, with the name `admin`,
 * would reach the subscribers of a separately declared `/topic/admin`.
 */
function keyOf({ destination, name, owner }: Address): string {
  return JSON.stringify([destination.template.normalizedText, name, owner]);
}

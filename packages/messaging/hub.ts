import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { HttpError } from 'conneg';
import type { Broker } from './brokers/broker';
import { within } from './deadline';
import { encodeFrame } from './frame-codec';
import type { Outlet, Written } from './outlet';

/** Where a message goes: a destination by its full name and, for a queue, whose it is. */
export interface Address {
  readonly outlet: Outlet;
  readonly name: string;
  readonly owner?: string | undefined;
}

/** A client's subscription. */
export interface Subscription {
  readonly id: string;
  readonly mediaType: string;
  send(frame: Buffer, isBinary: boolean): void;
}

/** The app's own subscription. */
export type Listener = (value: unknown) => unknown;

interface Channel extends Address {
  readonly subscriptions: Set<Subscription>;
  readonly listeners: Set<Listener>;
}

export const BROKER_TIMEOUT_MS = 5000;
/** How many bytes may be sent before the sockets get a turn to pass them on. */
const TURN = 64 * 1024;

/** Takes messages to the broker, and from there to this replica's subscribers. */
export class Hub {
  report: (error: unknown, place: string) => void = (error) => console.error(error);
  private readonly channels = new Map<string, Channel>();
  private subscribing: Promise<void> | undefined;
  /** Writing may take time, and no message may overtake another. */
  private delivered: Promise<void> = Promise.resolve();
  private sinceTurn = 0;
  private isClosed = false;

  constructor(private readonly broker: Broker) {}

  /** Resolves once messages will arrive here. */
  async connect(): Promise<void> {
    if (this.isClosed)
      throw new HttpError(503, 'The server has closed.', { code: 'broker-unavailable' });
    this.subscribing ??= this.broker.subscribe((message) => this.receive(message));
    this.subscribing.catch(() => (this.subscribing = undefined));
    await this.ofBroker(this.subscribing);
  }

  /** Between replicas, a message is its address and then its declared fields, as two lines of JSON. */
  async publish(address: Address, value: unknown): Promise<void> {
    const { type } = address.outlet;
    const json = JSON.stringify(type.toPlain(value));
    try {
      type.fromPlain(JSON.parse(json));
    } catch (cause) {
      // No replica would take it, and the mistake is the sender's.
      throw new TypeError(
        `Can't send this to ${address.outlet.template.text}: ${(cause as Error).message}`,
        { cause },
      );
    }
    await this.connect();
    await this.ofBroker(this.broker.publish(`${keyOf(address)}\n${json}`));
    await this.delivered;
  }

  /** Gives the way to end the subscription. */
  subscribe(address: Address, subscriber: Subscription | Listener): () => void {
    const key = keyOf(address);
    const channel = this.channels.get(key) ?? {
      ...address,
      subscriptions: new Set(),
      listeners: new Set(),
    };
    const members: Set<unknown> =
      typeof subscriber === 'function' ? channel.listeners : channel.subscriptions;
    this.channels.set(key, channel);
    members.add(subscriber);
    return () => {
      if (members.delete(subscriber) && channel.subscriptions.size + channel.listeners.size === 0)
        this.channels.delete(key);
    };
  }

  open(): void {
    this.isClosed = false;
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.subscribing = undefined;
    await within(BROKER_TIMEOUT_MS, this.broker.close()).catch((error: unknown) =>
      this.report(error, 'closing the broker'),
    );
  }

  private async ofBroker(step: Promise<void>): Promise<void> {
    try {
      await within(BROKER_TIMEOUT_MS, step);
    } catch (cause) {
      this.report(cause, 'the message broker');
      throw new HttpError(503, "The message broker can't be reached. Try again later.", {
        code: 'broker-unavailable',
        cause,
      });
    }
  }

  private receive(message: string): void {
    const lineEnd = message.indexOf('\n');
    const channel = this.channels.get(message.slice(0, lineEnd));
    if (!channel) return;
    this.delivered = this.delivered
      .then(() =>
        this.deliver(channel, channel.outlet.type.fromPlain(JSON.parse(message.slice(lineEnd)))),
      )
      .catch((error: unknown) => this.report(error, channel.outlet.template.text));
  }

  private async deliver(
    { outlet, name, subscriptions, listeners }: Channel,
    value: unknown,
  ): Promise<void> {
    const fail = (error: unknown): undefined => void this.report(error, outlet.template.text);
    const id = randomUUID();
    const formats = new Set<string>();
    for (const { mediaType } of subscriptions) formats.add(mediaType);
    for (const mediaType of formats) {
      const written = await outlet.write(value, mediaType).catch(fail);
      if (written)
        fanOut(written, { destination: name, 'message-id': id }, subscriptions, mediaType);
      this.sinceTurn += (written?.body.length ?? 0) + name.length + 200;
    }
    for (const listener of listeners) Promise.resolve(value).then(listener).catch(fail);
    if (this.sinceTurn > TURN) this.sinceTurn = await nextTurn(0);
  }
}

/** Most clients number their subscriptions alike, and so can share a frame. */
function fanOut(
  { body, contentType }: Written,
  headers: object,
  subscriptions: Iterable<Subscription>,
  mediaType: string,
): void {
  const frames = new Map<string, Buffer>();
  const isBinary = !isUtf8(body);
  for (const subscription of subscriptions) {
    if (subscription.mediaType !== mediaType) continue;
    const { id } = subscription;
    let frame = frames.get(id);
    if (!frame)
      frames.set(
        id,
        (frame = encodeFrame(
          'MESSAGE',
          { ...headers, subscription: id, 'content-type': contentType },
          body,
        )),
      );
    subscription.send(frame, isBinary);
  }
}

/** With the template, so that a variable's value can't lead to another destination's subscribers. */
function keyOf({ outlet, name, owner }: Address): string {
  return JSON.stringify([outlet.template.shape, name, owner]);
}

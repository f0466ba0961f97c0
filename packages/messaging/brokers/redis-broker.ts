import type { Broker, BrokerOptions } from './broker';

/** As much of a client of the `redis` package as is used. */
interface RedisClient {
  readonly isReady: boolean;
  publish(channel: string, message: string): Promise<unknown>;
  duplicate(): Subscriber;
}

interface Subscriber {
  readonly isOpen: boolean;
  on(event: 'error', listener: () => void): unknown;
  connect(): Promise<unknown>;
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>;
  destroy(): void;
}

/**
 * A broker on Redis's pub/sub, for a connected client of the `redis` package. It opens one more connection.
 *
 * @example redisBroker(await createClient({ url }).on('error', console.error).connect())
 */
export function redisBroker(
  client: RedisClient,
  { channel = 'conneg' }: BrokerOptions = {},
): Broker {
  let subscriber: Subscriber | undefined;
  const letGo = (): void => {
    if (subscriber?.isOpen) subscriber.destroy();
  };
  return {
    async publish(message): Promise<void> {
      // The client would keep it until the outage is over, and nobody would know.
      if (!client.isReady) throw new Error('Redis is not connected.');
      await client.publish(channel, message);
    },
    async subscribe(listener): Promise<void> {
      letGo();
      subscriber = client.duplicate();
      // It connects and subscribes again by itself, and the app's own client tells of the same outage.
      subscriber.on('error', () => undefined);
      await subscriber.connect();
      await subscriber.subscribe(channel, (message) => listener(message));
    },
    close: () => Promise.resolve(letGo()),
  };
}

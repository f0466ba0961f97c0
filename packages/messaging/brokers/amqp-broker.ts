import type { Broker, BrokerOptions } from './broker';

interface Declarations {
  exchanges: { exchange: string; type: string }[];
}

/** As much of a `Connection` of the `rabbitmq-client` package as is used. */
interface AmqpConnection {
  readonly ready: boolean;
  createPublisher(options: Declarations & { confirm: boolean }): Publisher;
  createConsumer(
    options: Declarations & {
      queueOptions: { exclusive: boolean };
      queueBindings: { exchange: string }[];
      noAck: boolean;
    },
    handler: (message: { body: unknown }) => void,
  ): Consumer;
}

interface Publisher {
  send(envelope: { exchange: string }, body: Buffer): Promise<void>;
  close(): Promise<void>;
}

interface Consumer {
  on(event: 'ready', listener: () => void): unknown;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  close(): Promise<void>;
}

/**
 * A broker on a fanout exchange of RabbitMQ, for a `Connection` of the `rabbitmq-client` package.
 *
 * @example amqpBroker(new Connection(url).on('error', console.error))
 */
export function amqpBroker(
  connection: AmqpConnection,
  { channel: exchange = 'conneg' }: BrokerOptions = {},
): Broker {
  const exchanges = [{ exchange, type: 'fanout' }];
  let publisher: Publisher | undefined;
  let consumer: Consumer | undefined;
  let hasConnected = false;
  return {
    async publish(message): Promise<void> {
      // The client would keep it until the outage is over. A new connection is waited for.
      if (hasConnected && !connection.ready) throw new Error('RabbitMQ is not connected.');
      await (publisher ??= connection.createPublisher({ exchanges, confirm: true })).send(
        { exchange },
        Buffer.from(message),
      );
      hasConnected = true;
    },
    subscribe: (listener) =>
      new Promise((resolve) => {
        // A queue for this replica, which lives as long as its connection. The client declares it again after an outage.
        const options = {
          exchanges,
          queueOptions: { exclusive: true },
          queueBindings: [{ exchange }],
          noAck: true,
        };
        consumer = connection.createConsumer(options, ({ body }) => listener(String(body)));
        consumer.on('error', () => undefined);
        consumer.on('ready', () => {
          hasConnected = true;
          resolve();
        });
      }),
    async close(): Promise<void> {
      const made = [publisher, consumer];
      publisher = consumer = undefined;
      await Promise.all(made.map(async (each) => each?.close()));
    },
  };
}

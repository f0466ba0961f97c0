import { randomUUID } from 'node:crypto';
import type { Store } from 'express-session';
import { amqpBroker, redisBroker, type Broker } from 'conneg/messaging';

/** The backing services that replicas share. Without them, the market runs as one process. */
export interface Backing {
  readonly broker?: Broker;
  readonly sessions?: { readonly store: Store; readonly secret: string };
  readonly close?: () => unknown;
}

export async function connectBacking(
  redisUrl: string | undefined,
  amqpUrl: string | undefined,
): Promise<Backing> {
  const redis = redisUrl ? await connectRedis(redisUrl) : {};
  const amqp = amqpUrl ? await connectAmqp(amqpUrl) : {};
  // With both, RabbitMQ is the broker, and Redis keeps the sessions.
  return { ...redis, ...amqp, close: () => Promise.all([redis.close?.(), amqp.close?.()]) };
}

async function connectRedis(url: string): Promise<Backing> {
  const [{ createClient }, { RedisStore }] = await Promise.all([
    import('redis'),
    import('connect-redis'),
  ]);
  const client = createClient({ url, disableOfflineQueue: true });
  client.on('error', (error: Error) => console.error(`Redis: ${error.message}`));
  await client.connect();

  // The first replica chooses the secret that signs cookies: NX sets a key only if it is missing.
  await client.set('market:secret', randomUUID(), { condition: 'NX' });
  const secret = (await client.get('market:secret')) as string;
  const store = new RedisStore({ client, prefix: 'market:session:' });

  return {
    broker: redisBroker(client, { channel: 'market' }),
    sessions: { store, secret },
    close: () => client.destroy(),
  };
}

async function connectAmqp(url: string): Promise<Backing> {
  const { Connection } = await import('rabbitmq-client');
  const connection = new Connection({ url, retryHigh: 2000 });
  connection.on('error', (error: Error) => console.error(`RabbitMQ: ${error.message}`));
  return { broker: amqpBroker(connection, { channel: 'market' }), close: () => connection.close() };
}

/** Hands each message to every replica, at most once and in order. It stores nothing, and knows no destinations. */
export interface Broker {
  /** Rejects where the message can't be handed on, as during an outage. */
  publish(message: string): Promise<void>;
  /** Resolves once messages will arrive, this replica's own too. It goes on after an outage. */
  subscribe(listener: (message: string) => void): Promise<void>;
  /** Lets go of what it has made. A client that it was given stays open. */
  close(): Promise<void>;
}

/** What `redisBroker` and `amqpBroker` take. */
export interface BrokerOptions {
  /** The Redis channel or the RabbitMQ exchange, which one app's replicas share. Default `conneg`. */
  readonly channel?: string;
}

export function memoryBroker(): Broker {
  const listeners = new Set<(message: string) => void>();
  return {
    publish: (message) => Promise.resolve(listeners.forEach((listener) => listener(message))),
    subscribe: (listener) => Promise.resolve(void listeners.add(listener)),
    close: () => Promise.resolve(listeners.clear()),
  };
}

export { amqpBroker } from './brokers/amqp-broker';
export type { Broker } from './brokers/broker';
export { redisBroker } from './brokers/redis-broker';
export { createMessaging, withMessaging } from './create-messaging';
export { MessageMapping, Payload, SendTo } from './decorators';
export { topic, userQueue, type Destination } from './destinations';
export type { Messaging, MessagingOptions } from './messaging';

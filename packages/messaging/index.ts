export { amqpBroker } from './brokers/amqp-broker';
export type { Broker } from './brokers/broker';
export { redisBroker } from './brokers/redis-broker';
export {
  createMessaging,
  withMessaging,
  type Messaging,
  type MessagingOptions,
} from './create-messaging';
export { MessageMapping, Payload, SendTo } from './decorators';
export { topic, userQueue, type Destination } from './destinations';

// Types and converters are exported here too, so a program with only a client never loads Express.
export * from '#conversion';
export {
  createClient,
  type Client,
  type ClientOptions,
  type RequestOptions,
} from './create-client';
export { ProblemError } from './problem-error';

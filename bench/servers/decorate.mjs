import { RestController } from '../../dist/packages/conneg/index.js';

/** A controller with one handler. Its decorators are applied by hand, to need no compiler. */
export function controllerOf(handler, ...decorators) {
  class Only {}
  Only.prototype.handle = handler;

  const descriptor = Object.getOwnPropertyDescriptor(Only.prototype, 'handle');
  for (const decorate of decorators) decorate(Only.prototype, 'handle', descriptor);
  RestController()(Only);
  return new Only();
}

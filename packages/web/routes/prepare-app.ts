import { createResponseContext, inSetUp } from '#http';
import { CorsMappings } from '../cors/cors-mappings';
import { inheritedMetadataOf, type ControllerMetadata } from '../declarations/controller-metadata';
import { prepareExceptionHandlers } from '../errors/exception-handlers';
import { checkAppOptions, type RouterOptions } from '../options';
import { sendFile } from '../response/send-file';
import { prepareRoutes, requireMiddleware } from './prepare-routes';
import type { PreparedApp } from './route';
import { checkVariants } from './variants';

const DECORATORS_BY_ROLE = {
  controller: '@Controller() or @RestController()',
  advice: '@ControllerAdvice()',
};

/** Does all the work of start-up, and throws for any mistake in the options or the controllers. */
export function prepareApp(options: RouterOptions): PreparedApp {
  checkAppOptions(options);

  const responseContext = { ...createResponseContext(options), sendFile };
  const cors = new CorsMappings(options.cors);
  const advice = (options.advice ?? []).map((instance) =>
    prepareExceptionHandlers(instance, requireMetadata(instance, 'advice'), responseContext),
  );
  const middleware = inSetUp('middleware', () => requireMiddleware(options.middleware ?? []));

  const appSettings = { options, responseContext, cors, advice, middleware };
  const routes = options.controllers.flatMap((controller) =>
    prepareRoutes(controller, requireMetadata(controller, 'controller'), appSettings),
  );
  checkVariants(routes);

  const unrouted = {
    name: 'middleware',
    exceptionHandlers: advice,
    cors: cors.lookupForUnrouted(),
    middleware,
  };
  return { options, routes, responseContext, advice, unrouted };
}

/** The metadata of an instance's class. Throws unless that class is decorated for the role. */
function requireMetadata(instance: object, role: 'controller' | 'advice'): ControllerMetadata {
  if (typeof instance === 'function') {
    throw new Error(`${instance.name}: pass an instance, new ${instance.name}(), not the class.`);
  }

  const metadata = inheritedMetadataOf(instance.constructor);
  if (metadata.role !== role) {
    throw new Error(`${instance.constructor.name}: the class needs ${DECORATORS_BY_ROLE[role]}.`);
  }
  return metadata;
}

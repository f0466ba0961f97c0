import { checkHttpOptions, createResponseContext, Endpoint, inSetUp, isDecorated } from '#http';
import type { HttpOptions, ResponseContext } from '#http';
import type { Dictionary } from '#internal';
import { leaveBodiesUnread, markAsReadByConneg } from './fastify-bodies';
import { INNER_INTERCEPTOR } from './inner-interceptor';
import { DECLARATION, OuterInterceptor } from './outer-interceptor';
import { common, core, type Common, type Core } from './peers';
import { RefusalFilter } from './refusals';
import { declarationsOf, type RouteDeclaration } from './route-declarations';

const interceptedHandlers = new WeakSet<object>();

/**
 * Has conneg read and write the bodies of the routes that have its decorators.
 *
 * @example
 * @Module({ imports: [ConnegModule.forRoot({ converters: [new XlsxConverter()] })] })
 * class AppModule {}
 * @see `docs/frameworks.md`
 */
export class ConnegModule {
  /** Import this once, in the app's root module. */
  static forRoot(options: HttpOptions = {}): { module: typeof ConnegModule } {
    checkHttpOptions('ConnegModule', options, []);
    const context = createResponseContext(options);

    // As providers are made, Nest has neither registered routes nor applied the app's own global
    // interceptors and filters. So ours come first: as the outermost, and as the last resort.
    const useFactory = (
      config: Core.ApplicationConfig,
      modules: Core.ModulesContainer,
      adapterHost: Core.HttpAdapterHost,
    ): Common.OnModuleInit & Common.OnModuleDestroy => {
      const endpoints = prepareEndpoints(modules, options, context);
      config.addGlobalInterceptor(new OuterInterceptor(endpoints, options));
      config.addGlobalFilter(new RefusalFilter(adapterHost, options));

      return {
        onModuleInit: () => leaveBodiesUnread(adapterHost),
        onModuleDestroy: () => context.liveResponses.close(),
      };
    };

    const inject = [core.ApplicationConfig, core.ModulesContainer, core.HttpAdapterHost];
    const module = { module: ConnegModule, providers: [{ provide: 'conneg', inject, useFactory }] };
    return module satisfies Common.DynamicModule;
  }
}

common.Module({})(ConnegModule);

/** Throws for a mistake in any route's declaration, and names its class and method. */
function prepareEndpoints(
  modules: Core.ModulesContainer,
  options: HttpOptions,
  context: ResponseContext,
): Map<RouteDeclaration, Endpoint> {
  const endpoints = new Map<RouteDeclaration, Endpoint>();
  const controllers = [...modules.values()].flatMap((module) => [...module.controllers.values()]);

  for (const { metatype } of controllers) {
    const prototype = metatype?.prototype as Dictionary;
    refuseExpressDecorators(prototype);
    addInnerInterceptor(prototype);

    for (const [key, declaration] of declarationsOf(prototype)) {
      const name = `${metatype?.name}.${key}`;
      const endpoint = inSetUp(name, () => new Endpoint(name, declaration, options, context));

      const handler = prototype[key] as object;
      // Another app in this process, or a subclass, may have the same handler.
      if (!Reflect.hasMetadata(DECLARATION, handler)) {
        Reflect.defineMetadata(DECLARATION, declaration, handler);
      }
      endpoints.set(Reflect.getMetadata(DECLARATION, handler) as RouteDeclaration, endpoint);
      if (declaration.bodyArguments.length > 0) markAsReadByConneg(handler);
    }
  }
  return endpoints;
}

/** Also on routes with no decorator of ours, where another interceptor could wrap an entity. */
function addInnerInterceptor(prototype: Dictionary): void {
  for (const key of new core.MetadataScanner().getAllMethodNames(prototype)) {
    const handler = prototype[key] as object;
    if (interceptedHandlers.has(handler)) continue;

    interceptedHandlers.add(handler);
    common.UseInterceptors(INNER_INTERCEPTOR)(prototype, key, { value: handler });
  }
}

/** They have the same names, but Nest would ignore them, and send write-only fields as its own JSON. */
function refuseExpressDecorators(prototype: object | null): void {
  if (!prototype) return;

  if (isDecorated(prototype.constructor)) {
    throw new Error(
      `${prototype.constructor.name} has decorators for conneg's own controllers, which do nothing in Nest. ` +
        'Import RequestBody, RequestPart and ResponseBody from conneg/nest.',
    );
  }
  refuseExpressDecorators(Object.getPrototypeOf(prototype) as object | null);
}

import { convertersOf } from '#converters';
import { formatMediaType, mergeLimits, Registry, emitWarnings, type MessageConverter } from '#core';
import { ArgumentPlan } from '../arguments/prepare-arguments';
import { CorsMappings } from '../cors/cors-mappings';
import {
  inheritedMetadataOf,
  type ControllerMetadata,
  type MethodMetadata,
} from '../declarations/controller-metadata';
import { prepareExceptionHandlers, type ExceptionHandlers } from '../errors/exception-handlers';
import { checkAppOptions, type RouterOptions } from '../options';
import type { AnyMiddleware } from '../request/run-middleware';
import { LiveResponses } from '../response/live-responses';
import { ResponsePlan, type ResponseContext } from '../response/response-plan';
import { inSetUp } from '../set-up-error';
import { mappingsOf, type Mapping } from './mappings-of';
import { guardsOf, isOfExtension, notedOf } from './noted';
import type { Route, PreparedApp } from './route';
import { checkVariants } from './variants';

/** Does all the work of start-up. Throws for any mistake in it. */
export function prepareService(options: RouterOptions): PreparedApp {
  checkAppOptions(options);
  return new Preparation(options).service();
}

class Preparation {
  private readonly context: ResponseContext;
  private readonly cors: CorsMappings;
  private readonly advice: readonly ExceptionHandlers[];

  constructor(private readonly options: RouterOptions) {
    const { defaultMediaType, strictBrowsers = false } = options.negotiation ?? {};
    const registry = inSetUp(
      'converters',
      () => new Registry(convertersOf(options), defaultMediaType),
    );
    if (defaultMediaType !== undefined && !registry.writes(defaultMediaType)) {
      throw new Error(`negotiation.defaultMediaType: no converter writes ${defaultMediaType}.`);
    }
    const limits = inSetUp('limits', () => mergeLimits(options.limits));
    this.context = { registry, limits, live: new LiveResponses(), strictBrowsers };
    this.cors = new CorsMappings(options.cors);
    this.advice = (options.advice ?? []).map((advice) =>
      prepareExceptionHandlers(advice, noteOfInstance(advice, 'advice'), this.context),
    );
  }

  service(): PreparedApp {
    const { options } = this;
    const middleware = inSetUp('middleware', () => checked(options.middleware ?? []));
    const routes = options.controllers.flatMap((controller) => this.routesOf(controller));
    checkVariants(routes);
    return {
      options,
      routes,
      context: this.context,
      advice: this.advice,
      unrouted: {
        name: 'middleware',
        exceptionHandlers: this.advice,
        cors: this.cors.lookupFor([]),
        middleware,
      },
    };
  }

  private registryWith(converters: readonly MessageConverter[]): Registry {
    return new Registry(
      [...converters, ...convertersOf(this.options)],
      this.options.negotiation?.defaultMediaType,
    );
  }

  private routesOf(controller: object): Route[] {
    const classNote = noteOfInstance(controller, 'controller');
    const exceptionHandlers = [
      prepareExceptionHandlers(controller, classNote, this.context),
      ...this.advice,
    ];
    return [...classNote.methods]
      .filter(([, note]) => note.handles.length === 0)
      .flatMap(([key, note]) =>
        inSetUp(`${controller.constructor.name}.${key}`, () => {
          notedOf(classNote, note, this.options.extensions);
          if (note.mappings.length === 0 && !isOfExtension(note))
            throw new Error('it has no mapping; add @GetMapping or one of its siblings');
          return mappingsOf(classNote, note).map((mapping) => ({
            ...this.route(controller, key, classNote, note, mapping),
            exceptionHandlers,
          }));
        }),
      );
  }

  private route(
    controller: object,
    key: string,
    classNote: ControllerMetadata,
    note: MethodMetadata,
    { method, path, ofClass, own }: Mapping,
  ): Omit<Route, 'exceptionHandlers'> {
    const methods = controller as Record<string, ((...args: unknown[]) => unknown) | undefined>;
    const handler = methods[key];
    if (typeof handler !== 'function') throw new Error('only a method can handle requests');
    const converters =
      (own.converters ?? ofClass.converters)
        ? [...(own.converters ?? []), ...(ofClass.converters ?? [])]
        : undefined;
    const registry = converters ? this.registryWith(converters) : this.context.registry;
    const [consumes, produces] = [
      asList(own.consumes ?? ofClass.consumes),
      asList(own.produces ?? ofClass.produces),
    ];
    const limits = mergeLimits(this.options.limits, ofClass.limits, own.limits);
    const args = new ArgumentPlan(note, handler.length, path.variables, {
      registry,
      limits,
      consumes,
      ownConsumes: own.consumes !== undefined,
    });
    const response = new ResponsePlan(
      {
        status: note.status ?? classNote.status,
        responseBody: note.responseBody ?? classNote.responseBody,
      },
      { ...this.context, registry, limits, produces, ownProduces: own.produces !== undefined },
    );
    const name = `${controller.constructor.name}.${key}`;
    for (const type of [...args.types, ...response.writers.map((writer) => writer.type)])
      emitWarnings(type, name);
    const noted = notedOf(classNote, note, this.options.extensions);
    const guards = guardsOf(noted, this.options.extensions);
    const [ofApp, ofRoute] = [
      this.options.middleware ?? [],
      checked([...classNote.middleware, ...note.middleware]),
    ];
    return {
      name,
      path,
      consumes,
      produces,
      cors: this.cors.lookupFor(
        [classNote.cors, note.cors].filter((each) => each !== undefined),
        path.template,
      ),
      middleware: checked(guards.length > 0 ? ofApp : [...ofApp, ...ofRoute]),
      guarded: guards.length > 0 ? { guards, middleware: ofRoute } : undefined,
      arguments: args,
      response,
      // Looked up each time, so that a test can put a spy in its place.
      invoke: (values) => methods[key]?.(...values),
      described: {
        ...noted,
        method,
        path: path.template,
        controller: controller.constructor.name,
        handler: key,
        parameters: args.parameters,
        body: args.body?.described,
        status: response.status,
        produces: response.writers.map(({ mediaType, type }) => ({
          mediaType: formatMediaType(mediaType),
          type,
        })),
        converters,
        summary: own.summary,
        description: own.description,
        tags: own.tags ?? ofClass.tags ?? [],
        openapi: (own.openapi ?? ofClass.openapi) !== false && [
          ofClass.openapi || {},
          own.openapi || {},
        ],
      },
    };
  }
}

function noteOfInstance(instance: object, role: 'controller' | 'advice'): ControllerMetadata {
  if (typeof instance === 'function')
    throw new Error(`${instance.name}: pass an instance, new ${instance.name}(), not the class.`);
  const note = inheritedMetadataOf(instance.constructor);
  if (note.role === role) return note;
  throw new Error(
    `${instance.constructor.name}: the class needs ${role === 'advice' ? '@ControllerAdvice()' : '@Controller() or @RestController()'}.`,
  );
}

function checked(middleware: readonly unknown[]): readonly AnyMiddleware[] {
  if (middleware.every((each) => typeof each === 'function')) return middleware as AnyMiddleware[];
  throw new Error('each middleware must be a function');
}

function asList(value: string | readonly string[] | undefined): readonly string[] | undefined {
  return typeof value === 'string' ? [value] : value;
}

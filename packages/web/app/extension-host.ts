import { convertersOf } from '#converters';
import { resolveType } from '#core';
import { inSetUp } from '#http';
import { orderedArgumentsOf } from '../arguments/argument-plan';
import { convertArgument } from '../arguments/conversions';
import { constraintsOf, type ArgumentSpec } from '../declarations/argument-spec';
import { inheritedMetadataOf } from '../declarations/controller-metadata';
import type { Extension, ExtensionHost, Handler } from '../declarations/extension';
import { errorToData } from '../errors/error-to-data';
import type { ErrorContext } from '../errors/handle-error';
import { reportError } from '../errors/report-error';
import type { ExpressExchange } from '../request/express-exchange';
import {
  checkNeededExtensions,
  guardsOf,
  isExtensionHandler,
  notedOf,
} from '../routes/extension-notes';
import { controllerMethodsOf } from '../routes/prepare-routes';
import type { ControllerMethod, PreparedApp } from '../routes/route';

export function startExtensions(app: PreparedApp): void {
  const host = createHost(app);
  for (const extension of host.extensions) extension.start?.(host);
}

function createHost(app: PreparedApp): ExtensionHost {
  const { options } = app;
  const errorContexts = new WeakMap<Handler, ErrorContext>();
  const defaultErrorContext = { name: 'an extension', exceptionHandlers: app.advice };

  return {
    extensions: options.extensions ?? [],
    converters: convertersOf(options),
    limits: app.responseContext.limits,

    handlersOf(controller): Handler[] {
      return extensionMethodsOf(controller, app).map((method) => {
        const { name, exceptionHandlers } = method;
        const handler = inSetUp(name, () => prepareHandler(method, options.extensions));
        errorContexts.set(handler, { name, exceptionHandlers });
        return handler;
      });
    },

    // Every `RequestContext` that an extension has is an `ExpressExchange`, or is derived from one. That
    // makes the casts in these two methods safe.
    explain(error, context, handler): Promise<unknown> {
      const errorContext = (handler && errorContexts.get(handler)) ?? defaultErrorContext;
      return errorToData(context as ExpressExchange, error, errorContext, options);
    },
    report(error, place, context): void {
      reportError(context as ExpressExchange | undefined, error, place, options);
    },
  };
}

/** The methods of a controller that extensions call. */
function extensionMethodsOf(controller: object, app: PreparedApp): ControllerMethod[] {
  const classMetadata = inheritedMetadataOf(controller.constructor);
  return controllerMethodsOf(controller, classMetadata, app).filter(({ methodMetadata }) =>
    isExtensionHandler(methodMetadata),
  );
}

function prepareHandler(
  { controller, key, name, classMetadata, methodMetadata }: ControllerMethod,
  extensions: readonly Extension[] | undefined,
): Handler {
  // Middleware can't run without a request. It may check access, so skipping it is not safe.
  const hasMiddleware = classMetadata.middleware.length > 0 || methodMetadata.middleware.length > 0;
  if (hasMiddleware) {
    throw new Error(
      '@Middleware needs a request, so it can be neither on this method nor on its class',
    );
  }

  const specs = orderedArgumentsOf(methodMetadata, controller[key]?.length ?? 0);
  checkNeededExtensions(classMetadata, methodMetadata, extensions);
  const noted = notedOf(classMetadata, methodMetadata);
  const guards = guardsOf(noted, extensions);

  return {
    name,
    ...noted,
    arguments: specs.map(describeArgument),

    async guard(context): Promise<void> {
      for (const guard of guards) await guard(context);
    },

    async invoke(values): Promise<unknown> {
      const args = [...values];
      for (const [index, { conversions = [] }] of specs.entries()) {
        await convertArgument(args, index, conversions);
      }
      return controller[key]?.(...args);
    },
  };
}

function describeArgument(spec: ArgumentSpec): Handler['arguments'][number] {
  return {
    source: spec.extensionSource ?? spec.source,
    name: spec.name,
    type: resolveType(spec.type, 'request', { constraints: constraintsOf(spec) }),
  };
}

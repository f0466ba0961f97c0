import { convertersOf } from '#converters';
import { resolveType } from '#core';
import { convertArgument } from '../arguments/conversions';
import { inOrder } from '../arguments/prepare-arguments';
import type { ExtensionHost, Handler } from '../declarations/extension';
import {
  inheritedMetadataOf,
  type ControllerMetadata,
  type MethodMetadata,
} from '../declarations/controller-metadata';
import type { ErrorContext } from '../errors/handle-error';
import { prepareExceptionHandlers } from '../errors/exception-handlers';
import { errorToData } from '../errors/error-to-data';
import { reportError } from '../errors/report-error';
import type { Exchange } from '../request/exchange';
import { guardsOf, isOfExtension, notedOf } from '../routes/noted';
import type { PreparedApp } from '../routes/route';
import { inSetUp } from '../set-up-error';

type Methods = Record<string, ((...args: unknown[]) => unknown) | undefined>;

export function startExtensions(service: PreparedApp): void {
  const host = hostOf(service);
  for (const extension of host.extensions) extension.start?.(host);
}

/** Every `RequestContext` that an extension has is an `Exchange`, or is derived from one. */
function hostOf(service: PreparedApp): ExtensionHost {
  const { options, context, advice } = service;
  const scopes = new WeakMap<Handler, ErrorContext>();
  const unhandled = { name: 'an extension', exceptionHandlers: advice };
  return {
    extensions: options.extensions ?? [],
    converters: convertersOf(options),
    limits: context.limits,
    handlersOf(controller): Handler[] {
      const classNote = inheritedMetadataOf(controller.constructor);
      const exceptionHandlers = [
        prepareExceptionHandlers(controller, classNote, context),
        ...advice,
      ];
      const methods = [...classNote.methods].filter(([, note]) => isOfExtension(note));
      return methods.map(([key, note]) => {
        const name = `${controller.constructor.name}.${key}`;
        const handler = {
          name,
          ...inSetUp(name, () => handlerOf(controller as Methods, key, classNote, note, service)),
        };
        scopes.set(handler, { name, exceptionHandlers });
        return handler;
      });
    },
    explain: (error, request, handler) =>
      errorToData(
        request as Exchange,
        error,
        (handler && scopes.get(handler)) ?? unhandled,
        options,
      ),
    report: (error, place, request) =>
      reportError(request as Exchange | undefined, error, place, options),
  };
}

function handlerOf(
  methods: Methods,
  key: string,
  classNote: ControllerMetadata,
  note: MethodMetadata,
  { options }: PreparedApp,
): Omit<Handler, 'name'> {
  // It may be a guard, which must not be skipped without a word.
  if (classNote.middleware.length + note.middleware.length > 0)
    throw new Error(
      '@Middleware needs a request, so it can be neither on this method nor on its class',
    );
  const specs = inOrder(note, methods[key]?.length ?? 0);
  const noted = notedOf(classNote, note, options.extensions);
  const guards = guardsOf(noted, options.extensions);
  return {
    ...noted,
    arguments: specs.map(
      ({
        source,
        own,
        name,
        type,
        options: { required, defaultValue, locale, description, example, ...constraints },
      }) => ({
        source: own ?? source,
        name,
        type: resolveType(type, 'request', { constraints }),
      }),
    ),
    async guard(context): Promise<void> {
      for (const guard of guards) await guard(context);
    },
    async invoke(values): Promise<unknown> {
      const args = [...values];
      for (const [index, { conversions = [] }] of specs.entries())
        await convertArgument(args, index, conversions);
      return methods[key]?.(...args);
    },
  };
}

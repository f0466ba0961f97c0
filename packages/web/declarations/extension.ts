import type { Server } from 'node:http';
import type { BodyType, Limits, MessageConverter } from '#core';
import type { ArgumentSource, Noted } from './noted';
import type { RequestContext } from './request-context';
import type { RouteDescription } from './route-description';

/** Throws an `HttpError` to refuse a request. It may also answer the request by itself. */
export type Guard = (context: RequestContext) => void | Promise<void>;

/** What an extra such as `conneg/security` adds to an app, in the `extensions` option. */
export interface Extension {
  /** What a note or an argument source `needs`. */
  readonly name: string;
  /** Called once, when the app or the router is made. */
  start?(host: ExtensionHost): void;
  /** Asked for each route. Its guard runs after the app's middleware, and before the route's own and the body. */
  guard?(target: Noted): Guard | undefined;
  /** Called with each server that `listen` starts, as for its `upgrade` event. */
  listen?(server: Server): void;
  /** Called as the app starts to close, which waits for it. `drained` resolves once every connection has ended. */
  close?(drained: Promise<void>): Promise<void>;
  /** What is merged into the OpenAPI document, and into each operation. */
  readonly openapi?: {
    readonly document?: object;
    operation?(route: RouteDescription & Noted): object;
  };
}

/** The app, for an extension that takes messages in some other way than as requests. */
export interface ExtensionHost {
  readonly extensions: readonly Extension[];
  /** The app's own converters and then the built-in ones. */
  readonly converters: readonly MessageConverter[];
  readonly limits: Limits;
  /** The methods of a controller that have a mapping note. */
  handlersOf(controller: object): Handler[];
  /**
   * The data with which the app answers an error: a problem, or what an exception handler of the advice or of
   * `handler`'s class gives. An unexpected error is reported. Never rejects.
   */
  explain(error: unknown, context: RequestContext, handler?: Handler): Promise<unknown>;
  /** Tells the logger and, with a context, `onError`. */
  report(error: unknown, place: string, context?: RequestContext): void;
}

/** A method that an extension calls. */
export interface Handler extends Noted {
  /** `Trading.order`. */
  readonly name: string;
  readonly arguments: readonly {
    /** Such as `path` for a `PathVariable`, and `context` for a `RequestContext`. */
    readonly source: string | ArgumentSource;
    readonly name: string | undefined;
    readonly type: BodyType;
  }[];
  /** Runs every extension's guard. */
  guard(context: RequestContext): Promise<void>;
  /** Takes a value for each argument, and applies its `map`s. */
  invoke(values: readonly unknown[]): Promise<unknown>;
}

import type { Endpoint, Exchange, HttpOptions, ResponseEntity } from '#http';
import type { Common } from './peers';
import type { RouteDeclaration } from './route-declarations';

/** One request to a route that has conneg's decorators. */
export interface Call {
  readonly declaration: RouteDeclaration;
  readonly endpoint: Endpoint;
  readonly exchange: Exchange;
  readonly options: HttpOptions;
  /** Gives the body's arguments by their indexes. It reads once, however many parameters ask. */
  readonly readBody: () => Promise<unknown[]>;
  /** What the handler returned, while the app's interceptors see only its body. */
  entity?: ResponseEntity<unknown>;
}

const callsByRequest = new WeakMap<object, Call>();

export function startCall(context: Common.ExecutionContext, call: Call): void {
  callsByRequest.set(context.switchToHttp().getRequest(), call);
}

export function findCall(context: Common.ExecutionContext): Call | undefined {
  return callsByRequest.get(context.switchToHttp().getRequest());
}

/** Throws if the request hasn't passed the module's interceptor. */
export function requireCall(context: Common.ExecutionContext): Call {
  const call = findCall(context);
  if (call) return call;
  throw new Error(
    `${context.getClass().name} has decorators of conneg/nest. They need an HTTP route, ` +
      "and ConnegModule.forRoot() among the imports of the app's module.",
  );
}

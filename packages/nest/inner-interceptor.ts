import { catchError, from, lastValueFrom, map, type Observable } from 'rxjs';
import { HttpError } from 'conneg/client';
import { ResponseEntity } from '#http';
import { findCall, type Call } from './calls';
import type { Common } from './peers';
import { toNestError } from './refusals';

/** Stands next to every route's handler, and gives the app's interceptors only what they know. */
export const INNER_INTERCEPTOR: Common.NestInterceptor = {
  intercept(context, next): Observable<unknown> {
    const call = findCall(context);
    if (!call) return next.handle().pipe(map(refuseEntity));

    const results = next.handle().pipe(
      map((result) => unwrap(call, result)),
      catchError((error) => {
        throw toNestError(error, call.exchange, call.options);
      }),
    );
    if (!call.declaration.sendsBody) return results;

    // A promise goes on waiting when a timeout has given up, so a stream that comes late is closed.
    return from(lastValueFrom(results, { defaultValue: undefined }));
  },
};

function unwrap(call: Call, result: unknown): unknown {
  if (result instanceof HttpError) throw result;

  const entity = result instanceof ResponseEntity ? (result as ResponseEntity<unknown>) : undefined;
  if (entity ?? call.declaration.sendsBody) call.endpoint.watch(call.exchange, result);

  // A cache would keep the bare body, and next time give it to Nest to send.
  if (entity?.content !== undefined && !call.declaration.sendsBody) refuseEntity(entity);

  call.entity = entity;
  return entity ? entity.content : result;
}

/** Nest would send an entity's insides as JSON, with any write-only fields. */
export function refuseEntity(result: unknown): unknown {
  if (!(result instanceof ResponseEntity)) return result;
  throw new TypeError("A route that returns a ResponseEntity needs conneg/nest's @ResponseBody.");
}

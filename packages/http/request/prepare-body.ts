import { isPromise } from '#core';
import type { Exchange } from '../exchange/exchange';
import { prepareBody, type BodyArgument, type BodyBinder } from './body-binder';
import type { BodyContext, ReadBody } from './body-binder';
import { prepareParts } from './part-binder';

/** The binder for a handler's `RequestBody`, or for all its `RequestPart`s, if it has either. */
export function prepareBodyOrParts(
  bodyArguments: readonly BodyArgument[],
  context: BodyContext,
): BodyBinder | undefined {
  const [body, secondBody] = bodyArguments.filter(({ name }) => name === undefined);
  const parts = bodyArguments.filter(({ name }) => name !== undefined);
  const hasParts = parts.length > 0;

  if (secondBody || (body && hasParts)) {
    throw new Error('a request has one body: bind one RequestBody, or RequestParts');
  }
  if (body) return prepareBody(body, context);
  if (hasParts) return prepareParts(parts, context);
  if (context.isConsumesOnMethod) throw new Error('it has consumes, but no RequestBody to read');
  return undefined;
}

/** Gives the function that reads the body. Throws a 415 if the headers show that none can. */
export function chooseBodyReader(
  binder: BodyBinder,
  exchange: Exchange,
): ReadBody | Promise<ReadBody> {
  const hasBody = exchange.body.isAnnounced();
  if (isPromise(hasBody)) return hasBody.then((result) => binder.chooseReader(exchange, result));
  return binder.chooseReader(exchange, hasBody);
}

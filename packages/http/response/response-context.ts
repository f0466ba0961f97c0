import { convertersOf } from '#converters';
import { mergeLimits, Registry } from '#core';
import type { HttpOptions } from '../options';
import { inSetUp } from '../set-up-error';
import { LiveResponses } from './live-responses';
import type { ResponseContext } from './response-plan';

/** What all of an app's routes share. Throws for a mistake in the options. */
export function createResponseContext(options: HttpOptions): ResponseContext {
  const { defaultMediaType, strictBrowsers = false } = options.negotiation ?? {};

  const registry = inSetUp(
    'converters',
    () => new Registry(convertersOf(options), defaultMediaType),
  );
  if (defaultMediaType !== undefined && !registry.writes(defaultMediaType)) {
    throw new Error(`negotiation.defaultMediaType: no converter writes ${defaultMediaType}.`);
  }

  const limits = inSetUp('limits', () => mergeLimits(options.limits));
  return { registry, limits, liveResponses: new LiveResponses(), strictBrowsers };
}

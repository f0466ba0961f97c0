import { types } from 'node:util';
import { emitWarnings, HttpError, LimitError, mergeLimits, resolveType } from '#core';
import type { Limits, TypeRef } from '#core';
import type { Exchange } from '../exchange/exchange';
import type { HttpOptions } from '../options';
import { translateImports } from '../problems/problem-document';
import { refusePartialBody, type BodyArgument, type BodyBinder } from '../request/body-binder';
import { chooseBodyReader, prepareBodyOrParts } from '../request/prepare-body';
import { ResponsePlan, type ResponseContext } from '../response/response-plan';
import { sendResult } from '../response/send-result';

type MediaTypes = string | readonly string[] | undefined;

/** What a route of another framework declares. */
export interface EndpointDeclaration {
  readonly bodyArguments: readonly BodyArgument[];
  /** Without it, the type is taken from each value. */
  readonly responseType?: TypeRef | undefined;
  readonly consumes?: MediaTypes;
  readonly produces?: MediaTypes;
  readonly limits?: Partial<Limits> | undefined;
}

/**
 * The steps of a controller's route that concern bodies, for a host that does the routing and calls
 * the handler by itself.
 */
export class Endpoint {
  private readonly body: BodyBinder | undefined;
  private readonly response: ResponsePlan;
  private readonly limits: Limits;
  /** The limit on the size of this route's body. */
  private readonly sizeLimitName: 'body' | 'stream';

  /** Throws for a mistake in the declaration. `name` is for warnings. */
  constructor(
    name: string,
    declaration: EndpointDeclaration,
    private readonly options: HttpOptions,
    context: ResponseContext,
  ) {
    const { bodyArguments, responseType } = declaration;
    const limits = mergeLimits(options.limits, declaration.limits);
    const hasParts = bodyArguments.some((argument) => argument.name !== undefined);
    const consumes = toList(declaration.consumes ?? (hasParts ? 'multipart/form-data' : undefined));
    const produces = toList(declaration.produces);

    this.limits = limits;
    this.body = prepareBodyOrParts(bodyArguments, {
      registry: context.registry,
      limits,
      consumes,
      isConsumesOnMethod: consumes !== undefined,
    });
    this.response = new ResponsePlan(
      { responseBody: { type: responseType, declared: responseType !== undefined } },
      { ...context, limits, produces, isProducesOnMethod: produces !== undefined },
    );

    const { formats = [], parts = [] } = this.body?.description ?? {};
    const bodyTypes = [...formats, ...parts].map(({ type }) => resolveType(type, 'request'));
    const responseTypes = this.response.writers.map(({ type }) => type);
    for (const type of [...bodyTypes, ...responseTypes]) emitWarnings(type, name);
    this.sizeLimitName = bodyTypes.some(({ streamed }) => streamed) ? 'stream' : 'body';
  }

  /**
   * Throws the 415 or the 406 that the headers call for. Otherwise gives the function that reads the
   * body, into a list that has each of its arguments at that one's index.
   */
  async negotiate(exchange: Exchange): Promise<() => Promise<unknown[]>> {
    const { body, options } = this;
    if (body) refusePartialBody(exchange.requestHeaders);
    const readBody = body && (await chooseBodyReader(body, exchange));
    this.response.negotiate(exchange);

    return async () => {
      const args: unknown[] = [];
      if (!readBody) return args;

      if (exchange.body.isConsumed) this.checkSize(sizeOfParsedBody(exchange));
      await readBody(args);
      if (options.messages) translateImports(exchange, args, options);
      return args;
    };
  }

  /** For a result that isn't sent at once. Its streams can't end the process, and are closed at last. */
  watch(exchange: Exchange, result: unknown): void {
    const { resources } = exchange;
    resources.track(result, this.response.valueType);
    exchange.onEnd(() => resources.closeAll());
  }

  /** Resolves once all of the result has been written. */
  async send(exchange: Exchange, result: unknown): Promise<void> {
    await sendResult(exchange, this.response, result);
  }

  /** A body that the host has parsed has met only the host's own limit. */
  private checkSize(bytes: number): void {
    const limit = this.limits[this.sizeLimitName];
    if (bytes > limit) throw new LimitError(this.sizeLimitName, limit);
  }
}

/** Where the request doesn't tell, the data's own JSON comes close. */
function sizeOfParsedBody({ body, parsedBody }: Exchange): number {
  if (types.isUint8Array(parsedBody)) return parsedBody.length;
  if (body.contentLength !== undefined && !body.contentEncoding) return body.contentLength;
  try {
    return Buffer.byteLength(JSON.stringify(parsedBody) ?? '');
  } catch {
    // It is nested too deeply for the stack, which binding refuses by the depth limit.
    return 0;
  }
}

/** Whether an error is meant for the client. Any other is the host's to log and to answer. */
export function isRefusal(error: unknown): error is HttpError {
  return error instanceof HttpError && error.status !== 500;
}

export function toList(mediaTypes: MediaTypes): readonly string[] | undefined {
  return typeof mediaTypes === 'string' ? [mediaTypes] : mediaTypes;
}

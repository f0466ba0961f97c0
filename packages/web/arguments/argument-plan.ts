import { resolveType, type Fault, type ResolvedType } from '#core';
import {
  chooseBodyReader,
  prepareBodyOrParts,
  refusePartialBody,
  type BodyArgument,
  type BodyBinder,
  type BodyContext,
  type ReadBody,
} from '#http';
import { isParameter, type ArgumentSpec } from '../declarations/argument-spec';
import type { MethodMetadata } from '../declarations/controller-metadata';
import type { ParameterDescription } from '../declarations/route-description';
import type { ExpressExchange } from '../request/express-exchange';
import { convertArgument } from './conversions';
import { invalidParameters, prepareParameter, type ParameterBinder } from './parameter-binder';

/**
 * How one route's handler gets its arguments. For each request, `dispatch` calls `chooseReader`,
 * `bindParameters`, the chosen reader, and `convertAfterBody`, in that order. The methods return
 * a promise only if there is something to wait for.
 */
export class ArgumentPlan {
  readonly body: BodyBinder | undefined;
  readonly parameters: readonly ParameterDescription[];
  /** Whether the handler gets the `RequestContext`, or something mapped from it. */
  readonly takesContext: boolean;
  /** Whether the handler deals with `Content-Range`, so that its body may be a partial one. */
  private readonly takesPartialBody: boolean;
  /** By the argument's index. */
  private readonly specs: readonly ArgumentSpec[];
  /** By the argument's index. Undefined for an argument that is no parameter, such as the body. */
  private readonly parameterBinders: readonly (ParameterBinder | undefined)[];
  /** The indexes of the arguments whose `map`s and `mapAsync`s run before the body is read. */
  private readonly convertedBeforeBody: number[] = [];
  /** The indexes of the other arguments that have a `map` or a `mapAsync`. */
  private readonly convertedAfterBody: number[] = [];

  /** @param arity How many parameters the handler declares. */
  constructor(
    metadata: MethodMetadata,
    arity: number,
    pathVariables: readonly string[],
    context: BodyContext,
  ) {
    const specs = orderedArgumentsOf(metadata, arity);
    checkPathVariables(specs, pathVariables);

    this.specs = specs;
    this.body = prepareBodyOrParts(bodyArgumentsOf(specs), context);
    this.takesContext = specs.some(({ source }) => source === 'context');

    // A resumable upload takes bytes, and may look at Content-Range through the context.
    const takesBytes = specs.some(({ source, type }) => source === 'body' && type === Uint8Array);
    this.takesPartialBody = specs.some(isContentRangeHeader) || (this.takesContext && takesBytes);

    this.parameterBinders = specs.map((spec) =>
      isParameter(spec) ? prepareParameter(spec) : undefined,
    );
    this.parameters = this.parameterBinders.flatMap((binder) => binder?.descriptions ?? []);

    for (const [index, spec] of specs.entries()) {
      if (isLoadedBeforeBody(spec)) this.convertedBeforeBody.push(index);
      else if (spec.conversions) this.convertedAfterBody.push(index);
    }
  }

  /** The types of the body, of its parts, and of the models that are bound from the query. */
  get types(): ResolvedType[] {
    const { formats = [], parts = [] } = this.body?.description ?? {};
    const queryModels = this.specs.filter(
      ({ source, name }) => source === 'query' && name === undefined,
    );
    return [...formats, ...parts, ...queryModels].map(({ type }) => resolveType(type, 'request'));
  }

  /**
   * Returns the function that reads the body, which is called only after negotiation. Throws a 415
   * or a 400 if the headers show that the body can't be read.
   */
  chooseReader(exchange: ExpressExchange): ReadBody | Promise<ReadBody> | undefined {
    const { body } = this;
    if (!body) return undefined;
    if (!this.takesPartialBody) refusePartialBody(exchange.request.headers);
    return chooseBodyReader(body, exchange);
  }

  /**
   * Fills in the arguments that don't come from the body, and runs their `mapAsync` loaders. Throws
   * one 400 with the faults of all parameters.
   */
  bindParameters(exchange: ExpressExchange, args: unknown[]): Promise<void> | undefined {
    const faults: Fault[] = [];
    let indexesToLoad = this.convertedBeforeBody;

    for (let index = 0; index < this.specs.length; index++) {
      const faultCount = faults.length;
      args[index] = this.bindArgument(index, exchange, faults);

      const isInvalid = faults.length > faultCount;
      if (isInvalid) indexesToLoad = indexesToLoad.filter((other) => other !== index);
    }

    // The valid arguments are loaded first, so that a loader's 401 or 404 comes before any 400.
    const loading = this.convertInOrder(args, indexesToLoad);
    if (loading) return loading.then(() => throwIfInvalid(faults));
    throwIfInvalid(faults);
    return undefined;
  }

  /** Applies the `map`s and `mapAsync`s that are left once the body is read. */
  convertAfterBody(args: unknown[]): Promise<void> | undefined {
    return this.convertInOrder(args, this.convertedAfterBody);
  }

  /** Returns undefined for the body and its parts, which are filled in later. */
  private bindArgument(index: number, exchange: ExpressExchange, faults: Fault[]): unknown {
    const { source, extensionSource } = this.specs[index] as ArgumentSpec;
    if (source === 'context') return exchange;
    if (extensionSource) return extensionSource.resolve(exchange);
    return this.parameterBinders[index]?.bind(exchange, faults);
  }

  /** Converts the arguments at these indexes, each only after the one before it has finished. */
  private convertInOrder(args: unknown[], indexes: readonly number[]): Promise<void> | undefined {
    for (const [step, index] of indexes.entries()) {
      const converting = convertArgument(args, index, this.specs[index]?.conversions ?? []);
      if (converting) {
        return converting.then(() => this.convertInOrder(args, indexes.slice(step + 1)));
      }
    }
    return undefined;
  }
}

/** A method's arguments in the order of its parameters. Throws unless each is bound once. */
export function orderedArgumentsOf(metadata: MethodMetadata, arity: number): ArgumentSpec[] {
  // `arity` is the function's `length`, which stops at the first parameter with a default value.
  const count = Math.max(arity, ...metadata.arguments.map(({ index }) => index + 1));

  return Array.from({ length: count }, (_, position) => {
    const [argument, duplicate] = metadata.arguments.filter(({ index }) => index === position);
    if (duplicate) {
      throw new Error(
        `parameter ${position + 1} is bound twice; bind several parameters with one @Args(…)`,
      );
    }
    if (!argument) {
      throw new Error(
        `parameter ${position + 1} is unbound; ` +
          'bind it with @Args(…), or on the parameter under experimentalDecorators',
      );
    }
    return argument.spec;
  });
}

function checkPathVariables(specs: readonly ArgumentSpec[], variables: readonly string[]): void {
  for (const { source, name } of specs) {
    if (source === 'path' && !variables.includes(name as string)) {
      throw new Error(`PathVariable('${String(name)}') names a variable that the path lacks`);
    }
  }
}

function bodyArgumentsOf(specs: readonly ArgumentSpec[]): BodyArgument[] {
  return specs.flatMap(({ source, type, name, options }, index) =>
    source === 'body' || source === 'part'
      ? [{ index, type, name, required: options.required }]
      : [],
  );
}

function isContentRangeHeader({ source, name }: ArgumentSpec): boolean {
  return source === 'header' && name?.toLowerCase() === 'content-range';
}

function isLoadedBeforeBody({ source, conversions = [] }: ArgumentSpec): boolean {
  const isFromBody = source === 'body' || source === 'part';
  return !isFromBody && conversions.some(({ isAsync }) => isAsync);
}

function throwIfInvalid(faults: readonly Fault[]): void {
  if (faults.length > 0) throw invalidParameters(faults);
}

import { isPromise, resolveType, type Fault, type ResolvedType } from '#core';
import { isParameter, type ArgumentSpec } from '../declarations/argument-spec';
import type { MethodMetadata } from '../declarations/controller-metadata';
import type { ParameterDescription } from '../declarations/route-description';
import type { Exchange } from '../request/exchange';
import {
  prepareBody,
  refusePartialBody,
  type BodyBinder,
  type BodyContext,
  type ReadBody,
} from './body-binder';
import { convertArgument } from './conversions';
import { invalidParameters, prepareParameter, type ParameterBinder } from './parameter-binder';
import { prepareParts } from './part-binder';

/** How one route's handler gets its arguments. */
export class ArgumentPlan {
  readonly body: BodyBinder | undefined;
  readonly parameters: readonly ParameterDescription[];
  /** The handler gets the `RequestContext`, or something made from it. */
  readonly takesContext: boolean;
  /** The handler knows of `Content-Range`, so its body may be a part of something larger. */
  readonly takesRanges: boolean;
  /** The indexes of the arguments that are converted before the body is read, and of those that are converted after. */
  private readonly early: readonly number[];
  private readonly late: readonly number[];
  private readonly specs: readonly ArgumentSpec[];
  private readonly binders: readonly (ParameterBinder | undefined)[];

  /** `arity` is the handler's `length`. */
  constructor(
    note: MethodMetadata,
    arity: number,
    pathVariables: readonly string[],
    context: BodyContext,
  ) {
    this.specs = inOrder(note, arity);
    const from = (source: string): (readonly [ArgumentSpec, number])[] =>
      this.specs.flatMap((spec, index) => (spec.source === source ? [[spec, index] as const] : []));
    const lacking = from('path').find(([{ name }]) => !pathVariables.includes(name as string));
    if (lacking)
      throw new Error(
        `PathVariable('${String(lacking[0].name)}') names a variable that the path lacks`,
      );

    const [body, ...moreBodies] = from('body');
    const parts = from('part');
    if (moreBodies.length > 0 || (body && parts.length > 0))
      throw new Error('a request has one body: bind one RequestBody, or RequestParts');
    if (context.ownConsumes && !body && parts.length === 0)
      throw new Error('it has consumes, but no RequestBody to read');
    this.takesContext = from('context').length > 0;
    const readsRange = from('header').some(([{ name }]) => name?.toLowerCase() === 'content-range');
    // A resumable upload takes bytes, and may look at the header by itself.
    this.takesRanges = readsRange || (this.takesContext && body?.[0].type === Uint8Array);
    this.body = body
      ? prepareBody(...body, context)
      : parts.length > 0
        ? prepareParts(parts, context)
        : undefined;

    this.binders = this.specs.map((spec) =>
      isParameter(spec) ? prepareParameter(spec) : undefined,
    );
    this.parameters = this.binders.flatMap((binder) => binder?.described ?? []);

    const converted = this.specs.flatMap(({ conversions }, index) => (conversions ? [index] : []));
    this.early = converted.filter((index) => isLoadedEarly(this.specs[index] as ArgumentSpec));
    this.late = converted.filter((index) => !this.early.includes(index));
  }

  /** The types that it reads. */
  get types(): ResolvedType[] {
    const { formats = [], parts = [] } = this.body?.described ?? {};
    const models = this.specs.filter(
      ({ source, name }) => source === 'query' && name === undefined,
    );
    return [...formats, ...parts, ...models].map(({ type }) => resolveType(type, 'request'));
  }

  /** Throws a 415 or a 400 for a body that can't be read. Gives the step that reads it, which is taken after negotiation. */
  chooseReader(exchange: Exchange): ReadBody | Promise<ReadBody> | undefined {
    const { body } = this;
    if (!body) return undefined;
    if (!this.takesRanges) refusePartialBody(exchange.request.headers);
    const announced = exchange.body.isAnnounced();
    return isPromise(announced)
      ? announced.then((hasBody) => body.choose(exchange, hasBody))
      : body.choose(exchange, announced);
  }

  /** Fills in the arguments that don't come from the body, and settles those of them that are loaded. */
  bindParameters(exchange: Exchange, args: unknown[]): Promise<void> | undefined {
    const faults: Fault[] = [];
    let loadable = this.early;
    for (let index = 0; index < this.specs.length; index++) {
      const count = faults.length;
      const { source, own } = this.specs[index] as ArgumentSpec;
      args[index] =
        source === 'context'
          ? exchange
          : own
            ? own.resolve(exchange)
            : this.binders[index]?.bind(exchange, faults);
      if (faults.length > count) loadable = loadable.filter((each) => each !== index);
    }
    const refuseFaults = (): void => {
      if (faults.length > 0) throw invalidParameters(faults);
    };
    // A loader's 401 or 404 comes before another parameter's 400.
    const loading = this.convertEach(args, loadable);
    if (!loading) refuseFaults();
    return loading?.then(refuseFaults);
  }

  /** Applies the `map`s that are left once the body is read. */
  convert(args: unknown[]): Promise<void> | undefined {
    return this.convertEach(args, this.late);
  }

  /** One after the other, in the order of the parameters. */
  private convertEach(args: unknown[], indexes: readonly number[]): Promise<void> | undefined {
    for (const [done, index] of indexes.entries()) {
      const converting = convertArgument(args, index, this.specs[index]?.conversions ?? []);
      if (converting) return converting.then(() => this.convertEach(args, indexes.slice(done + 1)));
    }
    return undefined;
  }
}

function isLoadedEarly({ source, conversions = [] }: ArgumentSpec): boolean {
  return source !== 'body' && source !== 'part' && conversions.some(({ awaited }) => awaited);
}

export function inOrder(note: MethodMetadata, arity: number): ArgumentSpec[] {
  const count = Math.max(arity, ...note.arguments.map(({ index }) => index + 1));
  return Array.from({ length: count }, (_, position) => {
    const [bound, again] = note.arguments.filter(({ index }) => index === position);
    if (again)
      throw new Error(
        `parameter ${position + 1} is bound twice; bind several parameters with one @Args(…)`,
      );
    if (bound) return bound.spec;
    throw new Error(
      `parameter ${position + 1} is unbound; bind it with @Args(…), or on the parameter under experimentalDecorators`,
    );
  });
}

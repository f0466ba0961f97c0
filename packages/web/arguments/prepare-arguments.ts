import { resolveType, type Fault, type ResolvedType } from '#core';
import type { ArgumentSpec } from '../declarations/argument-spec';
import type { MethodNote } from '../declarations/notes';
import type { ParameterDescription } from '../declarations/route-description';
import type { Exchange } from '../request/exchange';
import { prepareBody, type BodyBinder, type BodyContext } from './body-binder';
import { invalidParameters, prepareParameter, type ParameterBinder } from './parameter-binder';
import { prepareParts } from './part-binder';

/** How one route's handler gets its arguments. */
export class ArgumentPlan {
  readonly body: BodyBinder | undefined;
  readonly parameters: readonly ParameterDescription[];
  private readonly specs: readonly ArgumentSpec[];
  private readonly binders: readonly (ParameterBinder | undefined)[];

  /** `arity` is the handler's `length`. */
  constructor(note: MethodNote, arity: number, pathVariables: readonly string[], context: BodyContext) {
    this.specs = inOrder(note, arity);
    const from = (source: string): (readonly [ArgumentSpec, number])[] =>
      this.specs.flatMap((spec, index) => (spec.source === source ? [[spec, index] as const] : []));
    const lacking = from('path').find(([{ name }]) => !pathVariables.includes(name as string));
    if (lacking) throw new Error(`PathVariable('${String(lacking[0].name)}') names a variable that the path lacks`);

    const [body, ...moreBodies] = from('body');
    const parts = from('part');
    if (moreBodies.length > 0 || (body && parts.length > 0))
      throw new Error('a request has one body: bind one RequestBody, or RequestParts');
    if (context.ownConsumes && !body && parts.length === 0)
      throw new Error('it has consumes, but no RequestBody to read');
    this.body = body ? prepareBody(...body, context) : parts.length > 0 ? prepareParts(parts, context) : undefined;

    this.binders = this.specs.map((spec) =>
      ['body', 'part', 'context'].includes(spec.source) ? undefined : prepareParameter(spec),
    );
    this.parameters = this.binders.flatMap((binder) => binder?.described ?? []);
  }

  /** The types that it reads. */
  get types(): ResolvedType[] {
    const { formats = [], parts = [] } = this.body?.described ?? {};
    const models = this.specs.filter(({ source, name }) => source === 'query' && name === undefined);
    return [...formats, ...parts, ...models].map(({ type }) => resolveType(type, 'request'));
  }

  /** All the arguments but those from the body, whose places stay undefined. */
  bindParameters(exchange: Exchange): unknown[] {
    const faults: Fault[] = [];
    const args = this.specs.map((spec, index) =>
      spec.source === 'context' ? exchange : this.binders[index]?.bind(exchange, faults),
    );
    if (faults.length > 0) throw invalidParameters(faults);
    return args;
  }

  /** Applies each argument's `map`. */
  convert(args: unknown[]): unknown[] {
    return this.specs.map(({ convert }, index) => (convert ? convert(args[index]) : args[index]));
  }
}

function inOrder(note: MethodNote, arity: number): ArgumentSpec[] {
  const count = Math.max(arity, ...note.arguments.map(({ index }) => index + 1));
  return Array.from({ length: count }, (_, position) => {
    const [bound, again] = note.arguments.filter(({ index }) => index === position);
    if (again) throw new Error(`parameter ${position + 1} is bound twice; bind several parameters with one @Args(…)`);
    if (bound) return bound.spec;
    throw new Error(
      `parameter ${position + 1} is unbound; bind it with @Args(…), or on the parameter under experimentalDecorators`,
    );
  });
}

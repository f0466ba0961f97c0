import {
  HttpError,
  type ArgumentSource,
  type ExtensionHost,
  type Handler,
  type RequestContext,
} from 'conneg';
import { MAPPING, payloadTypes, SEND_TO } from './decorators';
import { APP, type Destination } from './destinations';
import type { Frame } from './frame-codec';
import { NameTemplate, type Variables } from './name-template';
import { codecOf, JSON_TYPE, type Outlet } from './outlet';

/** A frame on its way to a handler. */
interface Message {
  readonly frame: Frame;
  readonly variables: Variables;
  readonly context: RequestContext;
}

type Binder = (message: Message) => unknown;

/** A `@MessageMapping`, with everything worked out that doesn't depend on the frame. */
export class MessageRoute {
  readonly template: NameTemplate;
  /** Where its result goes. */
  readonly sendTo: Outlet | undefined;
  private readonly binders: readonly Binder[];

  constructor(
    readonly handler: Handler,
    host: ExtensionHost,
    outletOf: (destination: Destination) => Outlet,
  ) {
    try {
      const destination = handler.noteOf(SEND_TO);
      this.template = new NameTemplate(APP + (handler.noteOf(MAPPING) ?? ''));
      this.sendTo = destination && outletOf(destination);
      for (const name of this.sendTo?.template.variables ?? []) this.requireVariable(name);
      this.binders = handler.arguments.map((argument) => this.binderOf(argument, host));
    } catch (error) {
      throw new Error(`${handler.name}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** The handler's result. As for a request, a guard comes before the payload is read. */
  async call(message: Message): Promise<unknown> {
    await this.handler.guard(message.context);
    const values: unknown[] = [];
    for (const bind of this.binders) values.push(await bind(message));
    return this.handler.invoke(values);
  }

  private binderOf(
    { source, name = '', type }: Handler['arguments'][number],
    host: ExtensionHost,
  ): Binder {
    if (typeof source !== 'string') return ownBinder(source, host);
    if (source === 'context') return ({ context }) => context;
    if (source !== 'path')
      throw new Error(
        'a message handler takes a Payload, a PathVariable, a Principal or the RequestContext',
      );
    this.requireVariable(name);
    return ({ variables }) => type.fromText(variables[name]);
  }

  private requireVariable(name: string): void {
    if (!this.template.variables.includes(name))
      throw new Error(`its path lacks the variable {${name}}`);
  }
}

function ownBinder(source: ArgumentSource, host: ExtensionHost): Binder {
  const type = payloadTypes.get(source);
  if (!type) return ({ context }) => source.resolve(context);
  const codec = codecOf(type, 'request', host);
  return ({ frame: { body, headers } }) => {
    if (body.length === 0)
      throw new HttpError(400, 'The frame has no body, but needs one.', { code: 'missing-body' });
    return codec.read(body, headers.get('content-type') ?? JSON_TYPE);
  };
}

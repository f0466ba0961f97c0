import {
  HttpError,
  type ExtensionHost,
  type Handler,
  type RequestContext,
  type TypeRef,
} from 'conneg';
import { MESSAGE_MAPPING, payloadTypes, SEND_TO } from './decorators';
import { APP_PREFIX, type Destination } from './destinations';
import type { Frame } from './frame-codec';
import { NameTemplate, type Variables } from './name-template';
import {
  createAppCodec,
  DEFAULT_MEDIA_TYPE,
  type PreparedDestination,
} from './prepared-destination';

/** A SEND frame on its way to a handler. */
interface ClientMessage {
  readonly frame: Frame;
  /** The values that the frame's destination has for the mapping's variables. */
  readonly variables: Variables;
  readonly context: RequestContext;
}

/** Returns the value of one of a handler's arguments, or a promise for it. */
type ArgumentResolver = (message: ClientMessage) => unknown;

/** A `@MessageMapping` method, with everything prepared that doesn't depend on the frame. */
export class MessageRoute {
  readonly template: NameTemplate;
  /** Where `@SendTo` sends the handler's result. */
  readonly sendTo: PreparedDestination | undefined;
  private readonly resolvers: readonly ArgumentResolver[];

  constructor(
    readonly handler: Handler,
    host: ExtensionHost,
    requireDestination: (declaration: Destination) => PreparedDestination,
  ) {
    try {
      const path = handler.noteOf(MESSAGE_MAPPING) ?? '';
      this.template = new NameTemplate(APP_PREFIX + path);

      // The variables of a `@SendTo` destination are filled from those of the mapping.
      const sendTo = handler.noteOf(SEND_TO);
      this.sendTo = sendTo && requireDestination(sendTo);
      for (const name of this.sendTo?.template.variables ?? []) this.requireVariable(name);

      this.resolvers = handler.arguments.map((argument) => this.createResolver(argument, host));
    } catch (error) {
      throw new Error(`${handler.name}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** Returns the handler's result. As for a request, the guards run before the body is read. */
  async call(message: ClientMessage): Promise<unknown> {
    await this.handler.guard(message.context);

    const values: unknown[] = [];
    for (const resolve of this.resolvers) values.push(await resolve(message));

    return this.handler.invoke(values);
  }

  private createResolver(
    { source, name = '', type }: Handler['arguments'][number],
    host: ExtensionHost,
  ): ArgumentResolver {
    if (source === 'context') return ({ context }) => context;

    if (source === 'path') {
      this.requireVariable(name);
      return ({ variables }) => type.fromText(variables[name]);
    }

    // The other built-in sources, such as a query parameter, exist only in an HTTP request.
    if (typeof source === 'string') {
      throw new Error(
        'a message handler takes a Payload, a PathVariable, a Principal or the RequestContext',
      );
    }

    const payloadType = payloadTypes.get(source);
    if (payloadType) return createPayloadResolver(payloadType, host);

    return ({ context }) => source.resolve(context);
  }

  private requireVariable(name: string): void {
    if (!this.template.variables.includes(name)) {
      throw new Error(`its path lacks the variable {${name}}`);
    }
  }
}

function createPayloadResolver(type: TypeRef, host: ExtensionHost): ArgumentResolver {
  const codec = createAppCodec(type, 'request', host);

  return ({ frame }) => {
    if (frame.body.length === 0) {
      throw new HttpError(400, 'The frame has no body, but needs one.', { code: 'missing-body' });
    }
    return codec.read(frame.body, frame.headers.get('content-type') ?? DEFAULT_MEDIA_TYPE);
  };
}

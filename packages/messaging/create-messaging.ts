import type { Server } from 'node:http';
import {
  requirePeer,
  type Extension,
  type ExtensionHost,
  type Guard,
  type Noted,
  type RouterOptions,
  type TypeRef,
  type ValueOf,
} from 'conneg';
import { checkOptions } from '#internal';
import { memoryBroker, type Broker } from './brokers/broker';
import { GRACE_MS, type Connection } from './connection';
import { within } from './deadline';
import { EXTENSION, MAPPING, SEND_TO } from './decorators';
import type { Destination, Sendable } from './destinations';
import { gateOf, HANDSHAKE, handshakeController } from './handshake';
import { Hub, type Address, type Listener } from './hub';
import { limitsOf, type MessagingLimits } from './limits';
import { MessageRoute } from './message-routes';
import { NameTable, type Variables } from './name-template';
import { Outlet } from './outlet';
import { ownerNamed, Session, type Endpoint } from './session';
import { routeUpgrades } from './upgrades';

/** What `createMessaging` takes. */
export interface MessagingOptions {
  /** Where clients connect, such as `/ws`. */
  readonly path: string;
  /** Instances of classes with `@MessageMapping`s. */
  readonly controllers?: readonly object[];
  /** All that clients may subscribe to. */
  readonly destinations?: readonly Destination[];
  /** By default one in memory, which serves one process. */
  readonly broker?: Broker | undefined;
  /** The other origins whose pages may connect. */
  readonly origins?: readonly string[];
  /** Under `withSecurity`, lets strangers connect and subscribe too. Default `false`. */
  readonly anonymous?: boolean;
  /** The shortest time between heartbeats, in milliseconds. Default 10,000; 0 is none. */
  readonly heartbeat?: number;
  readonly limits?: Partial<MessagingLimits>;
}

/** The values of a destination's variables, where it has any. */
type With<Name extends string> = Name extends `${string}{${string}`
  ? [variables: Variables<Name>]
  : [variables?: Variables];

/** What `createMessaging` gives. A send resolves once the broker has the message, and rejects if it hasn't. */
export interface Messaging {
  /** To a topic's subscribers, on every replica. */
  send<R extends TypeRef, Name extends string>(
    topic: Destination<R, Name, 'topic'>,
    value: Sendable<R>,
    ...variables: With<Name>
  ): Promise<void>;
  /** To each session of the principal with this name. */
  sendToUser<R extends TypeRef, Name extends string>(
    name: string,
    queue: Destination<R, Name, 'userQueue'>,
    value: Sendable<R>,
    ...variables: With<Name>
  ): Promise<void>;
  /** Hears a topic on the server, from every replica. Gives the way to stop. */
  subscribe<R extends TypeRef, Name extends string>(
    topic: Destination<R, Name, 'topic'>,
    listener: (value: ValueOf<R>) => unknown,
    ...variables: With<Name>
  ): () => void;
  /** Takes the upgrades of a server of your own. `app.listen` does this by itself. */
  attach(server: Server): void;
  /** Ends all sockets with 1001, and closes the broker. `app.close` does this by itself. */
  close(): Promise<void>;
}

const OPTIONS = [
  'path',
  'controllers',
  'destinations',
  'broker',
  'origins',
  'anonymous',
  'heartbeat',
  'limits',
] as const;

/**
 * STOMP 1.2 over WebSocket, with the app's converters, advice and security. Pass it to `withMessaging`.
 *
 * @example createMessaging({ path: '/ws', controllers: [new Trading()], destinations: [quotes, fills] })
 */
export function createMessaging(options: MessagingOptions): Messaging {
  checkOptions('createMessaging', options, OPTIONS);
  if (!/^(?:\/[\w.~-]*)+$/.test(options.path))
    throw new TypeError("createMessaging needs a path with no variables, such as '/ws'.");
  const odd = options.origins?.find(
    (origin) => !URL.canParse(origin) || new URL(origin).origin !== origin,
  );
  if (odd !== undefined)
    throw new TypeError(`origins takes origins such as https://app.example.org, unlike "${odd}".`);
  return new Service(options);
}

/** The same options, with the route for `messaging`'s handshake. */
export function withMessaging<Options extends RouterOptions>(
  options: Options,
  messaging: Messaging,
): Options {
  if (!(messaging instanceof Service))
    throw new TypeError('withMessaging takes what createMessaging gives.');
  requirePeer('withMessaging', 'ws');
  return {
    ...options,
    controllers: [...options.controllers, messaging.controller],
    extensions: [...(options.extensions ?? []), messaging.extension],
  };
}

class Service implements Messaging {
  readonly controller: object;
  readonly extension: Extension;
  private readonly hub: Hub;
  private readonly limits: MessagingLimits;
  private readonly outlets: ReadonlyMap<Destination, Outlet>;
  private readonly connections = new Set<Connection>();
  /** Several apps may serve it, each with its own security. A handshake gets the endpoint of the app that it came to. */
  private readonly endpoints = new WeakMap<object, Endpoint>();
  /** Where the app that is being made will find its endpoint. */
  private starting: { endpoint?: Endpoint } = {};
  private isClosing = false;

  constructor(private readonly options: MessagingOptions) {
    const { path, origins = [], destinations = [], broker = memoryBroker() } = options;
    this.hub = new Hub(broker);
    this.limits = limitsOf(options.limits);
    this.outlets = new Map(
      destinations.map((destination) => [destination, new Outlet(destination)]),
    );
    // Well past the frame limit, so that a frame beyond that gets an ERROR which names it.
    const maxPayload = Math.min(Math.max(this.limits.frame * 2, 2 ** 20), 2 ** 30);
    this.controller = handshakeController({
      path,
      origins,
      maxPayload,
      accept: (socket, handshake) =>
        this.track(
          new Session(socket, handshake, this.endpoints.get(handshake.request) as Endpoint)
            .connection,
        ),
    });
    this.extension = {
      name: EXTENSION,
      start: (host) => this.start(host),
      guard: (target) => this.guardFor(target),
      listen: (server) => this.attach(server),
      close: (drained) => this.closeAfter(drained),
    };
  }

  async send(topic: Destination, value: unknown, variables?: Variables): Promise<void> {
    await this.hub.publish(this.addressOf(topic, variables), value);
  }

  async sendToUser(
    name: string,
    queue: Destination,
    value: unknown,
    variables?: Variables,
  ): Promise<void> {
    await this.hub.publish(this.addressOf(queue, variables, ownerNamed(name)), value);
  }

  subscribe(
    topic: Destination,
    listener: (value: never) => unknown,
    variables?: Variables,
  ): () => void {
    const end = this.hub.subscribe(this.addressOf(topic, variables), (value) =>
      (listener as Listener)(value),
    );
    this.connectSoon();
    return end;
  }

  attach(server: Server): void {
    this.isClosing = false;
    this.hub.open();
    this.connectSoon();
    routeUpgrades(server, this.options.path);
  }

  close(): Promise<void> {
    return this.closeAfter(undefined);
  }

  private guardFor(target: Noted): Guard | undefined {
    if (target.noteOf(SEND_TO) && !target.noteOf(MAPPING))
      throw new Error('@SendTo is for a @MessageMapping; a route calls messaging.send');
    if (target.noteOf(HANDSHAKE) !== this.options.path) return undefined;
    const app: typeof this.starting = (this.starting = {});
    return ({ request }) => void this.endpoints.set(request, app.endpoint as Endpoint);
  }

  private start(host: ExtensionHost): void {
    const { controllers = [], anonymous = false, heartbeat = 10_000 } = this.options;
    const { hub, limits } = this;
    const routes = controllers.flatMap((controller) => {
      const handlers = host.handlersOf(controller);
      if (handlers.length === 0)
        throw new Error(
          `${controller.constructor.name}: messaging's controllers are instances with a @MessageMapping.`,
        );
      return handlers.map(
        (handler) => new MessageRoute(handler, host, (destination) => this.outletOf(destination)),
      );
    });
    for (const outlet of this.outlets.values()) outlet.start(host);
    hub.report = (error, place): void => host.report(error, place);
    const outlets = new NameTable([...this.outlets.values()]);
    this.starting.endpoint = {
      host,
      hub,
      limits,
      heartbeat,
      outlets,
      routes: new NameTable(routes),
      admit: gateOf(host, anonymous),
    };
    this.connectSoon();
  }

  /** The hub reports a failure, and tries again when it is next needed. */
  private connectSoon(): void {
    this.hub.connect().catch(() => undefined);
  }

  private track(connection: Connection): void {
    this.connections.add(connection);
    void connection.over.then(() => this.connections.delete(connection));
    if (this.isClosing) connection.close(1001);
  }

  /** Requests and frames that are still being handled may have something to send. */
  private async closeAfter(drained: Promise<void> | undefined): Promise<void> {
    this.isClosing = true;
    for (const connection of this.connections) connection.close(1001);
    const handled = Promise.all(Array.from(this.connections, ({ over }) => over));
    await Promise.all([drained, within(2 * GRACE_MS, handled).catch(() => undefined)]);
    await this.hub.close();
  }

  private outletOf(destination: Destination): Outlet {
    const outlet = this.outlets.get(destination);
    if (!outlet) throw new Error(`${destination.name} is not among createMessaging's destinations`);
    return outlet;
  }

  private addressOf(
    destination: Destination,
    variables: Variables | undefined,
    owner?: string,
  ): Address {
    const outlet = this.outletOf(destination);
    if ((destination.kind === 'userQueue') !== (owner !== undefined))
      throw new TypeError(
        `${destination.name} is a ${destination.kind}: send is for a topic, and sendToUser for a user's queue.`,
      );
    return { outlet, name: outlet.template.fill(variables), owner };
  }
}

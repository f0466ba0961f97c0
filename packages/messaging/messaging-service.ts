import type { Server } from 'node:http';
import type { WebSocket } from 'ws';
import type { Extension, ExtensionHost, Guard, Noted, RequestContext } from 'conneg';
import { memoryBroker } from './brokers/broker';
import { CLOSE_GRACE_MS, CloseCode, type Connection } from './connection';
import { EXTENSION_NAME, MESSAGE_MAPPING, SEND_TO } from './decorators';
import type { Destination } from './destinations';
import { createConnectGuard, createHandshakeController, HANDSHAKE_PATH } from './handshake';
import { Hub, ownerKeyOfUser, type Address, type Listener } from './hub';
import { resolveLimits, type MessagingLimits } from './limits';
import { MessageRoute } from './message-route';
import type { Messaging, MessagingOptions } from './messaging';
import { NameTable, type Variables } from './name-template';
import { PreparedDestination } from './prepared-destination';
import { Session, type Endpoint } from './session';
import { withTimeout } from './timeout';
import { routeUpgrades } from './upgrades';

const DEFAULT_HEARTBEAT_MS = 10_000;

/** Holds one app's endpoint, once that app has started. */
interface EndpointRef {
  endpoint?: Endpoint;
}

/**
 * The object behind `createMessaging`. Several apps may serve it. They share its hub and its
 * destinations, but each has an `Endpoint` of its own, with that app's security.
 */
export class MessagingService implements Messaging {
  readonly handshakeController: object;
  readonly extension: Extension;

  private readonly hub: Hub;
  private readonly limits: MessagingLimits;
  private readonly destinations: ReadonlyMap<Destination, PreparedDestination>;
  private readonly connections = new Set<Connection>();
  /** For each handshake request, the endpoint of the app that received it. */
  private readonly endpointsByRequest = new WeakMap<object, Endpoint>();
  /**
   * An app calls `guardFor` and then `start`, synchronously. The handshake's guard needs the
   * endpoint that only `start` can build, so the two share this holder.
   */
  private startingApp: EndpointRef = {};
  private isClosing = false;

  constructor(private readonly options: MessagingOptions) {
    const { path, origins = [], destinations = [], broker = memoryBroker() } = options;
    this.hub = new Hub(broker);
    this.limits = resolveLimits(options.limits);
    this.destinations = new Map(
      destinations.map((destination) => [destination, new PreparedDestination(destination)]),
    );

    this.handshakeController = createHandshakeController({
      path,
      origins,
      maxPayload: maxPayloadOf(this.limits),
      onOpen: (socket, handshake) => this.openSession(socket, handshake),
    });

    this.extension = {
      name: EXTENSION_NAME,
      start: (host) => this.start(host),
      guard: (target) => this.guardFor(target),
      listen: (server) => this.attach(server),
      close: (drained) => this.shutDown(drained),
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
    await this.hub.publish(this.addressOf(queue, variables, ownerKeyOfUser(name)), value);
  }

  subscribe(
    topic: Destination,
    listener: (value: never) => unknown,
    variables?: Variables,
  ): () => void {
    const address = this.addressOf(topic, variables);
    // The wrapper makes this a subscription of its own, even if the same listener has another.
    const unsubscribe = this.hub.subscribe(address, (value) => (listener as Listener)(value));
    this.connectInBackground();
    return unsubscribe;
  }

  attach(server: Server): void {
    this.isClosing = false;
    this.hub.open();
    this.connectInBackground();
    routeUpgrades(server, this.options.path);
  }

  close(): Promise<void> {
    return this.shutDown(undefined);
  }

  /** Only the handshake route gets a guard. It refuses nothing, but records the request's app. */
  private guardFor(target: Noted): Guard | undefined {
    if (target.noteOf(SEND_TO) && !target.noteOf(MESSAGE_MAPPING)) {
      throw new Error('@SendTo is for a @MessageMapping; a route calls messaging.send');
    }
    if (target.noteOf(HANDSHAKE_PATH) !== this.options.path) return undefined;

    const app: EndpointRef = {};
    this.startingApp = app;
    return ({ request }) => {
      this.endpointsByRequest.set(request, app.endpoint as Endpoint);
    };
  }

  private start(host: ExtensionHost): void {
    const { controllers = [], anonymous = false, heartbeat = DEFAULT_HEARTBEAT_MS } = this.options;
    const routes = controllers.flatMap((controller) => this.routesOf(controller, host));

    const destinations = [...this.destinations.values()];
    for (const destination of destinations) destination.start(host);

    this.hub.report = (error, place): void => host.report(error, place);
    this.startingApp.endpoint = {
      host,
      hub: this.hub,
      limits: this.limits,
      heartbeat,
      destinations: new NameTable(destinations),
      routes: new NameTable(routes),
      guardConnect: createConnectGuard(host, anonymous),
    };
    this.connectInBackground();
  }

  private routesOf(controller: object, host: ExtensionHost): MessageRoute[] {
    const handlers = host.handlersOf(controller);
    if (handlers.length === 0) {
      const { name } = controller.constructor;
      throw new Error(`${name}: messaging's controllers are instances with a @MessageMapping.`);
    }

    return handlers.map(
      (handler) => new MessageRoute(handler, host, (sendTo) => this.requireDestination(sendTo)),
    );
  }

  /** A failure can be ignored here: the hub reports it, and tries again when it is next used. */
  private connectInBackground(): void {
    this.hub.connect().catch(() => undefined);
  }

  private openSession(socket: WebSocket, handshake: RequestContext): void {
    const endpoint = this.endpointsByRequest.get(handshake.request) as Endpoint;
    const { connection } = new Session(socket, handshake, endpoint);

    this.connections.add(connection);
    void connection.finished.then(() => this.connections.delete(connection));
    if (this.isClosing) connection.close(CloseCode.goingAway);
  }

  /** `requestsDrained` resolves once the app has answered its last HTTP request. */
  private async shutDown(requestsDrained: Promise<void> | undefined): Promise<void> {
    this.isClosing = true;
    for (const connection of this.connections) connection.close(CloseCode.goingAway);

    // The hub closes last, since requests and frames in progress may still send messages.
    const allFinished = Promise.all(Array.from(this.connections, ({ finished }) => finished));
    const framesDrained = withTimeout(allFinished, 2 * CLOSE_GRACE_MS).catch(() => undefined);
    await Promise.all([requestsDrained, framesDrained]);
    await this.hub.close();
  }

  private requireDestination(declaration: Destination): PreparedDestination {
    const destination = this.destinations.get(declaration);
    if (destination) return destination;

    throw new Error(`${declaration.name} is not among createMessaging's destinations`);
  }

  private addressOf(
    declaration: Destination,
    variables: Variables | undefined,
    owner?: string,
  ): Address {
    const destination = this.requireDestination(declaration);

    const needsOwner = declaration.kind === 'userQueue';
    const hasOwner = owner !== undefined;
    if (needsOwner !== hasOwner) {
      throw new TypeError(
        `${declaration.name} is a ${declaration.kind}: ` +
          "send is for a topic, and sendToUser for a user's queue.",
      );
    }

    return { destination, name: destination.template.fill(variables), owner };
  }
}

/**
 * ws's limit for one WebSocket message: twice the frame limit, but between 1 MiB and 1 GiB. The
 * margin lets an oversized frame reach the decoder, whose ERROR frame names the limit.
 */
function maxPayloadOf(limits: MessagingLimits): number {
  return Math.min(Math.max(limits.frame * 2, 2 ** 20), 2 ** 30);
}

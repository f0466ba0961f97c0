import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { HttpError, type ExtensionHost, type RequestContext } from 'conneg';
import { principalOf, type Principal } from 'conneg/security';
import {
  checkConnectFrame,
  negotiateHeartbeats,
  withCredentials,
  withOverrides,
} from './connect-frame';
import { CloseCode, Connection, type FrameHandler } from './connection';
import { APP_PREFIX, ERROR_QUEUE } from './destinations';
import { encodeFrame, malformedFrameError, STOMP_VERSION, type Frame } from './frame-codec';
import { ownerKeyOfSession, ownerKeyOfUser, type Address, type Hub } from './hub';
import type { MessagingLimits } from './limits';
import type { MessageRoute } from './message-route';
import type { NameTable, Variables } from './name-template';
import type { PreparedDestination } from './prepared-destination';

/** What all the sessions of one app share. */
export interface Endpoint {
  readonly host: ExtensionHost;
  readonly hub: Hub;
  /** What clients subscribe to. */
  readonly destinations: NameTable<PreparedDestination>;
  /** What clients send to. */
  readonly routes: NameTable<MessageRoute>;
  readonly limits: MessagingLimits;
  /** The shortest time between heartbeats, in milliseconds. */
  readonly heartbeat: number;
  /** Rejects unless this request's credentials may open a session. */
  guardConnect(context: RequestContext): Promise<void>;
}

interface ActiveSubscription {
  /** The `destination` header of the SUBSCRIBE frame. */
  readonly name: string;
  /** Missing for the error queue, whose messages don't pass through the hub. */
  readonly unsubscribe?: () => void;
}

/** The limit for `id` and `destination` headers, which a subscription holds in memory. */
const MAX_HEADER_LENGTH = 1000;

/** One client's STOMP session. It carries out the frames that its connection receives. */
export class Session implements FrameHandler {
  readonly connection: Connection;

  private readonly id = randomUUID();
  private readonly connectTimeout: NodeJS.Timeout | undefined;
  private readonly subscriptionsById = new Map<string, ActiveSubscription>();
  /** What handlers and guards see: the handshake, with the CONNECT frame's credentials. */
  private context: RequestContext;
  private principal: Principal | undefined;
  private isConnected = false;

  constructor(
    socket: WebSocket,
    private readonly handshake: RequestContext,
    private readonly endpoint: Endpoint,
  ) {
    const connection = new Connection(socket, endpoint.limits, this);
    this.connection = connection;
    this.context = handshake;

    this.connectTimeout = connection.schedule(endpoint.limits.connect, () => {
      const detail = 'No CONNECT frame has come.';
      connection.fail(new HttpError(408, detail, { code: 'connect-timeout' }));
    });

    connection.signal.addEventListener('abort', () => {
      for (const { unsubscribe } of this.subscriptionsById.values()) unsubscribe?.();
    });
  }

  async handle(frame: Frame): Promise<void> {
    if (!this.isConnected) return this.handleConnect(frame);

    const { command, headers } = frame;
    switch (command) {
      case 'SEND':
        await this.handleSend(frame);
        break;
      case 'SUBSCRIBE':
        await this.handleSubscribe(frame);
        break;
      case 'UNSUBSCRIBE':
        this.handleUnsubscribe(frame);
        break;
      case 'DISCONNECT':
        // The socket is closed below, after the receipt.
        break;
      default:
        throw malformedFrameError(
          'After CONNECT, a frame is SEND, SUBSCRIBE, UNSUBSCRIBE or DISCONNECT. ' +
            'There is no ACK or transaction.',
        );
    }

    if (headers.has('receipt')) {
      this.connection.send(encodeFrame('RECEIPT', { 'receipt-id': headers.get('receipt') }));
    }
    if (command === 'DISCONNECT') this.connection.close(CloseCode.normal);
  }

  explain(error: unknown): Promise<unknown> {
    return this.endpoint.host.explain(error, this.context);
  }

  private async handleConnect(frame: Frame): Promise<void> {
    const { connection, endpoint } = this;
    checkConnectFrame(frame);
    const heartbeats = negotiateHeartbeats(frame, endpoint.heartbeat);

    const handshake = withCredentials(this.handshake, frame);
    this.context = withOverrides(handshake, { signal: connection.signal });
    await endpoint.guardConnect(this.context);
    await endpoint.hub.connect();

    this.principal = principalOf(this.context);
    this.isConnected = true;
    clearTimeout(this.connectTimeout);
    this.failOnExpiry();

    const headers = {
      version: STOMP_VERSION,
      'heart-beat': `${endpoint.heartbeat},${endpoint.heartbeat}`,
    };
    connection.send(encodeFrame('CONNECTED', headers));
    connection.startHeartbeats(heartbeats);
  }

  /** Ends the session when its credentials expire, if they ever do. */
  private failOnExpiry(): void {
    const expiryTime = this.principal?.expiresAt?.getTime();
    if (expiryTime === undefined || Number.isNaN(expiryTime)) return;

    const remainingMs = expiryTime - Date.now();
    if (remainingMs > 0) {
      // The timer checks again, since its delay is capped at some 25 days.
      this.connection.schedule(remainingMs, () => this.failOnExpiry());
      return;
    }

    const detail = 'The credentials have expired. Connect with new ones.';
    this.connection.fail(new HttpError(401, detail, { code: 'credentials-expired' }));
  }

  private async handleSend(frame: Frame): Promise<void> {
    const { routes, hub, host } = this.endpoint;
    const name = requireHeader(frame, 'destination');
    if (frame.headers.has('transaction')) throw malformedFrameError('There are no transactions.');
    if (!name.startsWith(`${APP_PREFIX}/`)) {
      throw forbiddenDestinationError(`A client sends only to ${APP_PREFIX}/….`);
    }

    const match = routes.find(name);
    try {
      if (!match) throw new HttpError(404, 'No handler has this destination.');

      const { entry: route, variables } = match;
      const result = await route.call({ frame, variables, context: this.context });
      if (route.sendTo && result !== undefined) {
        await hub.publish(this.addressOf(route.sendTo, variables), result);
      }
    } catch (error) {
      // A client that doesn't listen to the error queue would take its receipt for success. It gets
      // an ERROR frame instead.
      const subscriptionIds = this.errorQueueSubscriptionIds();
      if (subscriptionIds.length === 0 && frame.headers.has('receipt')) throw error;

      const errorBody = await host.explain(error, this.context, match?.entry.handler);
      this.sendToErrorQueue(errorBody, frame, subscriptionIds);
    }
  }

  private errorQueueSubscriptionIds(): string[] {
    return [...this.subscriptionsById]
      .filter(([, { name }]) => name === ERROR_QUEUE)
      .map(([id]) => id);
  }

  /** Sends a problem, or an exception handler's result, to this session alone. */
  private sendToErrorQueue(
    errorBody: unknown,
    failedFrame: Frame,
    subscriptionIds: readonly string[],
  ): void {
    if (errorBody === undefined) return;

    const isProblem = errorBody instanceof Object && 'status' in errorBody && 'title' in errorBody;
    const sharedHeaders = {
      destination: ERROR_QUEUE,
      'message-id': randomUUID(),
      'content-type': isProblem ? 'application/problem+json' : 'application/json',
      'original-destination': failedFrame.headers.get('destination'),
      'receipt-id': failedFrame.headers.get('receipt'),
    };
    for (const id of subscriptionIds) {
      const body = Buffer.from(JSON.stringify(errorBody));
      this.connection.send(encodeFrame('MESSAGE', { ...sharedHeaders, subscription: id }, body));
    }
  }

  private async handleSubscribe(frame: Frame): Promise<void> {
    const { connection, endpoint } = this;
    const id = requireHeader(frame, 'id');
    const name = requireHeader(frame, 'destination');
    this.checkNewSubscription(frame, id);

    if (name === ERROR_QUEUE) {
      this.subscriptionsById.set(id, { name });
      return;
    }

    const match = endpoint.destinations.find(name);
    if (!match) {
      throw new HttpError(404, 'No such destination is declared.', { code: 'unknown-destination' });
    }

    const { entry: destination, variables } = match;
    const { options } = destination.declaration;
    const isAllowed = !options.allow || (await options.allow(this.principal, variables));
    if (!isAllowed) throw forbiddenDestinationError('This destination is not for this user.');

    const mediaType = destination.negotiate(frame.headers.get('accept'));

    // If the connection has ended meanwhile, nothing would ever remove the subscription.
    if (connection.signal.aborted) return;

    const subscription = { id, mediaType, send: connection.send.bind(connection) };
    const unsubscribe = endpoint.hub.subscribe(
      this.addressOf(destination, variables),
      subscription,
    );
    this.subscriptionsById.set(id, { name, unsubscribe });
  }

  private checkNewSubscription({ headers }: Frame, id: string): void {
    const ackMode = headers.get('ack') ?? 'auto';
    if (ackMode !== 'auto') {
      throw malformedFrameError('Messages are not acknowledged. Leave the ack header out.');
    }

    if (this.subscriptionsById.has(id)) {
      throw malformedFrameError('The session already has a subscription with this id.');
    }

    const limit = this.endpoint.limits.subscriptions;
    if (this.subscriptionsById.size >= limit) {
      throw new HttpError(429, `A session may have ${limit} subscriptions.`, {
        code: 'too-many-subscriptions',
      });
    }
  }

  private handleUnsubscribe(frame: Frame): void {
    const id = requireHeader(frame, 'id');
    this.subscriptionsById.get(id)?.unsubscribe?.();
    this.subscriptionsById.delete(id);
  }

  private addressOf(destination: PreparedDestination, variables: Variables): Address {
    const isUserQueue = destination.declaration.kind === 'userQueue';
    const owner = isUserQueue ? this.ownerKey() : undefined;
    return { destination, name: destination.template.fill(variables), owner };
  }

  /** A user's sessions share their queues. An anonymous session has queues of its own. */
  private ownerKey(): string {
    return this.principal ? ownerKeyOfUser(this.principal.name) : ownerKeyOfSession(this.id);
  }
}

function requireHeader({ command, headers }: Frame, name: string): string {
  const value = headers.get(name);
  if (value && value.length <= MAX_HEADER_LENGTH) return value;

  throw malformedFrameError(
    `${command} needs the header ${name}, of ${MAX_HEADER_LENGTH} characters at most.`,
  );
}

function forbiddenDestinationError(detail: string): HttpError {
  return new HttpError(403, detail, { code: 'forbidden-destination' });
}

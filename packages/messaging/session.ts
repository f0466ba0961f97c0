import { randomUUID } from 'node:crypto';
import type { WebSocket } from 'ws';
import { HttpError, type ExtensionHost, type RequestContext } from 'conneg';
import { principalOf, type Principal } from 'conneg/security';
import { checkVersion, derive, heartbeatsOf, withCredentials } from './connect';
import { Connection, timedOut, type FrameHandler } from './connection';
import { APP, ERRORS } from './destinations';
import { brokenFrame, encodeFrame, type Frame } from './frame-codec';
import type { Address, Hub } from './hub';
import type { MessagingLimits } from './limits';
import type { MessageRoute } from './message-routes';
import type { NameTable, Variables } from './name-template';
import type { Outlet } from './outlet';

/** What all the sessions of one endpoint share. */
export interface Endpoint {
  readonly host: ExtensionHost;
  readonly hub: Hub;
  readonly outlets: NameTable<Outlet>;
  readonly routes: NameTable<MessageRoute>;
  readonly limits: MessagingLimits;
  readonly heartbeat: number;
  /** Throws unless this request's credentials may open a session. */
  admit(context: RequestContext): Promise<void>;
}

/** A subscription keeps both for as long as it lasts. */
const MAX_NAME_LENGTH = 1000;

export const ownerNamed = (name: string): string => `user ${name}`;

/** What one client's frames mean. */
export class Session implements FrameHandler {
  readonly connection: Connection;
  private readonly id = randomUUID();
  private readonly connectTimer: NodeJS.Timeout | undefined;
  /** By their ids. Each has the way to end it. */
  private readonly subscriptions = new Map<
    string,
    { readonly name: string; readonly end?: () => void }
  >();
  private context: RequestContext;
  private principal: Principal | undefined;
  private isConnected = false;

  constructor(
    socket: WebSocket,
    private readonly handshake: RequestContext,
    private readonly endpoint: Endpoint,
  ) {
    const connection = (this.connection = new Connection(socket, endpoint.limits, this));
    this.context = handshake;
    this.connectTimer = connection.after(endpoint.limits.connect, () =>
      connection.fail(timedOut('No CONNECT frame has come.', 'connect-timeout')),
    );
    connection.signal.addEventListener('abort', () =>
      this.subscriptions.forEach(({ end }) => end?.()),
    );
  }

  async handle(frame: Frame): Promise<void> {
    const { command, headers } = frame;
    if (!this.isConnected) return this.connect(frame);
    if (command === 'SEND') await this.send(frame);
    else if (command === 'SUBSCRIBE') await this.subscribe(frame);
    else if (command === 'UNSUBSCRIBE') this.unsubscribe(required(frame, 'id'));
    else if (command !== 'DISCONNECT')
      throw brokenFrame(
        'After CONNECT, a frame is SEND, SUBSCRIBE, UNSUBSCRIBE or DISCONNECT. There is no ACK or transaction.',
      );
    if (headers.has('receipt'))
      this.connection.send(encodeFrame('RECEIPT', { 'receipt-id': headers.get('receipt') }));
    if (command === 'DISCONNECT') this.connection.close(1000);
  }

  explain(error: unknown): Promise<unknown> {
    return this.endpoint.host.explain(error, this.context);
  }

  private async connect(frame: Frame): Promise<void> {
    const { connection, endpoint } = this;
    checkVersion(frame);
    const heartbeats = heartbeatsOf(frame, endpoint.heartbeat);
    this.context = derive(withCredentials(this.handshake, frame), { signal: connection.signal });
    await endpoint.admit(this.context);
    await endpoint.hub.connect();
    this.principal = principalOf(this.context);
    this.isConnected = true;
    clearTimeout(this.connectTimer);
    this.watchExpiry();
    connection.send(
      encodeFrame('CONNECTED', {
        version: '1.2',
        'heart-beat': `${endpoint.heartbeat},${endpoint.heartbeat}`,
      }),
    );
    connection.startHeartbeats(...heartbeats);
  }

  private watchExpiry(): void {
    const left = (this.principal?.expiresAt?.getTime() ?? NaN) - Date.now();
    if (left > 0) this.connection.after(left, () => this.watchExpiry());
    else if (left <= 0)
      this.connection.fail(
        new HttpError(401, 'The credentials have expired. Connect with new ones.', {
          code: 'credentials-expired',
        }),
      );
  }

  private async send(frame: Frame): Promise<void> {
    const { routes, hub, host } = this.endpoint;
    const name = required(frame, 'destination');
    if (frame.headers.has('transaction')) throw brokenFrame('There are no transactions.');
    if (!name.startsWith(`${APP}/`)) throw forbidden(`A client sends only to ${APP}/….`);
    const { entry: route, variables = {} } = routes.find(name) ?? {};
    try {
      if (!route) throw new HttpError(404, 'No handler has this destination.');
      const result = await route.call({ frame, variables, context: this.context });
      if (route.sendTo && result !== undefined)
        await hub.publish(this.addressOf(route.sendTo, variables), result);
    } catch (error) {
      const ids = [...this.subscriptions].flatMap(([id, subscription]) =>
        subscription.name === ERRORS ? [id] : [],
      );
      // With nowhere to say why, a receipt would pass for success.
      if (ids.length === 0 && frame.headers.has('receipt')) throw error;
      this.sendProblem(await host.explain(error, this.context, route?.handler), frame, ids);
    }
  }

  /** To this session alone. */
  private sendProblem(
    problem: unknown,
    { headers }: Frame,
    subscriptionIds: readonly string[],
  ): void {
    if (problem === undefined) return;
    const isProblem = problem instanceof Object && 'status' in problem && 'title' in problem;
    const shared = {
      destination: ERRORS,
      'message-id': randomUUID(),
      'content-type': isProblem ? 'application/problem+json' : 'application/json',
      'original-destination': headers.get('destination'),
      'receipt-id': headers.get('receipt'),
    };
    for (const subscription of subscriptionIds)
      this.connection.send(
        encodeFrame('MESSAGE', { ...shared, subscription }, Buffer.from(JSON.stringify(problem))),
      );
  }

  private async subscribe(frame: Frame): Promise<void> {
    const { connection, subscriptions, endpoint } = this;
    const [id, name] = [required(frame, 'id'), required(frame, 'destination')];
    if ((frame.headers.get('ack') ?? 'auto') !== 'auto')
      throw brokenFrame('Messages are not acknowledged. Leave the ack header out.');
    if (subscriptions.has(id))
      throw brokenFrame('The session already has a subscription with this id.');
    if (subscriptions.size >= endpoint.limits.subscriptions)
      throw new HttpError(
        429,
        `A session may have ${endpoint.limits.subscriptions} subscriptions.`,
        {
          code: 'too-many-subscriptions',
        },
      );
    if (name === ERRORS) return void subscriptions.set(id, { name });

    const { entry: outlet, variables = {} } = endpoint.outlets.find(name) ?? {};
    if (!outlet)
      throw new HttpError(404, 'No such destination is declared.', { code: 'unknown-destination' });
    const { options } = outlet.destination;
    if (options.allow && !(await options.allow(this.principal, variables)))
      throw forbidden('This destination is not for this user.');
    const mediaType = outlet.negotiate(frame.headers.get('accept'));
    if (connection.signal.aborted) return;
    const send = connection.send.bind(connection);
    subscriptions.set(id, {
      name,
      end: endpoint.hub.subscribe(this.addressOf(outlet, variables), { id, mediaType, send }),
    });
  }

  private unsubscribe(id: string): void {
    this.subscriptions.get(id)?.end?.();
    this.subscriptions.delete(id);
  }

  /** A stranger's queues are the session's own. */
  private addressOf(outlet: Outlet, variables: Variables): Address {
    const owner = this.principal ? ownerNamed(this.principal.name) : `session ${this.id}`;
    return {
      outlet,
      name: outlet.template.fill(variables),
      owner: outlet.destination.kind === 'userQueue' ? owner : undefined,
    };
  }
}

function required({ command, headers }: Frame, name: string): string {
  const value = headers.get(name);
  if (value && value.length <= MAX_NAME_LENGTH) return value;
  throw brokenFrame(
    `${command} needs the header ${name}, of ${MAX_NAME_LENGTH} characters at most.`,
  );
}

function forbidden(detail: string): HttpError {
  return new HttpError(403, detail, { code: 'forbidden-destination' });
}

import type { Express } from 'express';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { LiveResponses } from '#http';
import { TIMER_OVERFLOW_MS } from '#internal';
import type { Extension } from '../declarations/extension';
import type { PreparedApp } from '../routes/route';
import { GracefulServer } from './graceful-server';
import type { MessageClasses } from './message-classes';

export interface CloseOptions {
  readonly timeout?: number;
}

/** Implements `App.listen` and `App.close`. Either may be called more than once. */
export class AppLifecycle {
  private readonly extensions: readonly Extension[];
  private readonly liveResponses: LiveResponses;
  private readonly listeningServers: GracefulServer[] = [];
  private readonly drainingServers = new Set<GracefulServer>();
  /** Settles when the work of every `close` so far is done, so that a second call waits too. */
  private closing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly expressApp: Express,
    private readonly messageClasses: MessageClasses,
    { options, responseContext }: PreparedApp,
  ) {
    this.extensions = options.extensions ?? [];
    this.liveResponses = responseContext.liveResponses;
  }

  async listen(port: number, host: string | undefined): Promise<Server> {
    const server = new GracefulServer(this.expressApp, this.messageClasses);
    this.liveResponses.open();
    for (const extension of this.extensions) extension.listen?.(server);

    await once(server.listen(port, host), 'listening');
    this.listeningServers.push(server);
    return server;
  }

  async close(options: CloseOptions | undefined): Promise<void> {
    const cutOffTimer = this.scheduleCutOff(options?.timeout);
    const serversDrained = this.listeningServers.splice(0).map((server) => this.drain(server));
    this.liveResponses.close();

    const allDrained = Promise.all(serversDrained).then(() => undefined);
    const extensionsClosed = this.extensions.map(async (extension) =>
      extension.close?.(allDrained, options?.timeout),
    );

    this.closing = Promise.allSettled([this.closing, ...serversDrained, ...extensionsClosed]);
    await this.closing;
    clearTimeout(cutOffTimer);

    // An extension's failure is passed on only after everything else has closed.
    await Promise.all(extensionsClosed);
  }

  private drain(server: GracefulServer): Promise<unknown> {
    this.drainingServers.add(server);
    return server.drain().then(() => this.drainingServers.delete(server));
  }

  /** The timer also cuts off the servers that an earlier `close` is still waiting for. */
  private scheduleCutOff(timeout: number | undefined): NodeJS.Timeout | undefined {
    const hasDeadline = typeof timeout === 'number' && timeout < TIMER_OVERFLOW_MS;
    if (!hasDeadline) return undefined;

    return setTimeout(() => {
      for (const server of this.drainingServers) server.cutOff();
    }, timeout);
  }
}

import express, { Router } from 'express';
import { once } from 'node:events';
import type { RequestListener, Server } from 'node:http';
import type { AppOptions, RouterOptions } from '../options';
import { prepareService } from '../routes/prepare-routes';
import { startExtensions } from './extension-host';
import { GracefulServer, messageClassesFor } from './graceful-server';
import { mountAsApp, mountAsRouter } from './mount-routes';

/** What `createApp` gives. */
export interface App {
  /** For a server of your own, such as an HTTPS one. `listen` is faster. */
  readonly handler: RequestListener;
  /** Port 0 takes a free one. With no host, it listens on every interface. */
  listen(port: number, host?: string): Promise<Server>;
  /** As `close()`, and cuts off what still runs after `timeout` milliseconds. */
  close(options: { readonly timeout?: number }): Promise<void>;
  /** Stops listening, ends event streams and sockets, and resolves when the running requests have been answered. */
  close(): Promise<void>;
}

/**
 * An app that serves these controllers. Throws for any mistake in their set-up.
 *
 * @example await createApp({ controllers: [new BookCaseController()] }).listen(8080);
 */
export function createApp(options: AppOptions): App {
  const app = express();
  app.disable('x-powered-by');
  app.set('trust proxy', options.trustProxy ?? false);
  const classes = messageClassesFor(app);
  const service = prepareService(options);
  const { extensions = [] } = options;
  mountAsApp(app.router as Router, service);
  startExtensions(service);
  const servers: GracefulServer[] = [];
  const draining = new Set<GracefulServer>();
  let closing: Promise<unknown> = Promise.resolve();
  return {
    handler: app,
    async listen(port, host): Promise<Server> {
      const server = new GracefulServer(app, classes);
      service.context.live.open();
      for (const extension of extensions) extension.listen?.(server);
      await once(server.listen(port, host), 'listening');
      servers.push(server);
      return server;
    },
    async close(closeOptions?: { readonly timeout?: number }): Promise<void> {
      const timeout = closeOptions?.timeout;
      for (const server of servers) draining.add(server);
      const cutOff = (): void => draining.forEach((server) => server.cutOff());
      // Node would run a timer that is too long at once.
      const timer =
        typeof timeout === 'number' && timeout < 2 ** 31 ? setTimeout(cutOff, timeout) : undefined;
      const drained = servers
        .splice(0)
        .map((server) => server.drain().then(() => draining.delete(server)));
      service.context.live.close();
      const answered = Promise.all(drained).then(() => undefined);
      const closed = extensions.map(async (extension) => extension.close?.(answered));
      closing = Promise.allSettled([closing, ...drained, ...closed]);
      await closing;
      clearTimeout(timer);
      await Promise.all(closed);
    },
  };
}

/**
 * A router for an existing Express app. It passes on each request that it has no route for.
 *
 * @example app.use('/api', createRouter({ controllers: [new BookCaseController()] }));
 */
export function createRouter(options: RouterOptions): Router {
  const router = Router();
  const service = prepareService(options);
  mountAsRouter(router, service);
  startExtensions(service);
  return router;
}

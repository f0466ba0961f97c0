import express, { Router } from 'express';
import type { RequestListener, Server } from 'node:http';
import type { AppOptions, RouterOptions } from '../options';
import { prepareApp } from '../routes/prepare-app';
import { AppLifecycle, type CloseOptions } from './app-lifecycle';
import { startExtensions } from './extension-host';
import { installMessageClasses } from './message-classes';
import { mountAsApp, mountAsRouter } from './mount-routes';

/**
 * What `createApp` returns.
 *
 * @see `docs/deployment.md`
 */
export interface App {
  /**
   * The request listener for a server of your own. `listen` is faster.
   *
   * @example https.createServer({ key, cert }, app.handler).listen(8443);
   */
  readonly handler: RequestListener;
  /**
   * Starts an HTTP server. Port 0 takes a free port. With no host, it listens on every interface.
   *
   * @example const server = await app.listen(8080, '127.0.0.1');
   */
  listen(port: number, host?: string): Promise<Server>;
  /**
   * Like `close()`, but cuts off whatever still runs after `timeout` milliseconds.
   *
   * @example process.once('SIGTERM', () => app.close({ timeout: 30_000 }));
   */
  close(options: { readonly timeout?: number }): Promise<void>;
  /**
   * Stops listening, and ends event streams and sockets. Resolves when the running requests have
   * been answered.
   */
  close(): Promise<void>;
}

/**
 * Creates an app that serves these controllers. Throws for any mistake in their set-up.
 *
 * @example await createApp({ controllers: [new BookController()] }).listen(8080);
 * @see `docs/controllers.md`
 */
export function createApp(options: AppOptions): App {
  const expressApp = express();
  expressApp.disable('x-powered-by');
  expressApp.set('trust proxy', options.trustProxy ?? false);
  const messageClasses = installMessageClasses(expressApp);

  const app = prepareApp(options);
  const lifecycle = new AppLifecycle(expressApp, messageClasses, app);
  mountAsApp(expressApp.router as Router, app);
  startExtensions(app);

  return {
    handler: expressApp,
    listen: (port, host) => lifecycle.listen(port, host),
    close: (closeOptions?: CloseOptions) => lifecycle.close(closeOptions),
  };
}

/**
 * Creates a router for an existing Express app. It passes on each request that it has no route for.
 *
 * @example app.use('/api', createRouter({ controllers: [new BookController()] }));
 * @see `docs/controllers.md`
 */
export function createRouter(options: RouterOptions): Router {
  const router = Router();
  const app = prepareApp(options);
  mountAsRouter(router, app);
  startExtensions(app);
  return router;
}

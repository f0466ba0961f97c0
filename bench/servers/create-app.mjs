import { createApp } from '../../dist/packages/conneg/index.js';
import { optionsWith } from './options.mjs';

export const logged = [];
let app;

export function listen(routes) {
  app = createApp({
    ...optionsWith(routes),
    logger: { error: (error) => logged.push(String(error)) },
  });
  return app.listen(0, '127.0.0.1');
}

export const close = () => app.close();

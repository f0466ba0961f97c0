import { bookcaseOptions } from '../../dist/examples/bookcase/app.js';
import { createApp } from '../../dist/packages/conneg/index.js';

export const logged = [];
export const app = createApp({ ...bookcaseOptions(), logger: { error: (error) => logged.push(String(error)) } });

export function listen() {
  return app.listen(0, '127.0.0.1');
}

import { serve } from '@hono/node-server';
import { fetchHandler, ImportReport, importOf, streamOf } from 'conneg/fetch';
import { Hono } from 'hono';
import * as shop from './shop.mjs';

const { Item } = shop;
const app = new Hono();

function route(method: string, path: string, options: object, handler: (body: any) => unknown) {
  const handle = fetchHandler(
    { ...shop.options, response: [Item], ...options },
    ({ body }) => handler(body) as any,
  );
  app.on(method, path, (context) => handle(context.req.raw));
}

route('GET', '/events', { response: undefined }, shop.takeEvents);
route('POST', '/echo', { body: [Item] }, shop.echo);
route('GET', '/download', {}, shop.download);
route('POST', '/relay', { body: streamOf(Item) }, shop.relay);
route('GET', '/ticks', { produces: ['application/x-ndjson', 'text/event-stream'] }, shop.ticks);
route('GET', '/flood', {}, shop.flood);
route('GET', '/failing', {}, shop.failing);
route('POST', '/import', { body: importOf(Item), response: ImportReport }, shop.load);
route('POST', '/upload', { body: importOf(Item), part: 'file', response: ImportReport }, shop.load);
route('GET', '/conflict', {}, shop.conflict);

export const listen = () => serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' });

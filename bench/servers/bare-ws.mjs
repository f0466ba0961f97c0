// The floor: ws alone, which sends every client one prepared frame with the bytes that conneg's has.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { publishing } from './publishing.mjs';

export function listen() {
  const server = createServer(
    publishing((quote) => {
      const body = JSON.stringify(quote);
      const head = `MESSAGE\ndestination:/topic/quotes\nmessage-id:${randomUUID()}\nsubscription:sub-0\ncontent-type:application/json; charset=utf-8`;
      const frame = Buffer.from(`${head}\ncontent-length:${body.length}\n\n${body}\0`);
      for (const client of sockets.clients) client.send(frame, { binary: false });
    }),
  );
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (socket) =>
    socket.once('message', () => socket.send('RECEIPT\nreceipt-id:1\n\n\0')),
  );
  return server.listen(0, '127.0.0.1');
}

// The floor: no routing, no negotiation and no ETag.
import { createServer } from 'node:http';
import { readers, validated, writers } from './formats.mjs';

export function listen() {
  let books = [];
  return createServer((request, response) => {
    const { accept, 'content-type': type } = request.headers;
    if (request.method === 'GET') return response.setHeader('Content-Type', accept).end(writers[accept](books));
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      const valid = validated(readers[type](Buffer.concat(chunks).toString()));
      books = valid ?? books;
      response.writeHead(valid ? 204 : 400).end();
    });
  }).listen(0, '127.0.0.1');
}

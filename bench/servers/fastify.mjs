import Fastify from 'fastify';
import { readers, writers } from './formats.mjs';

const text = { type: 'string', minLength: 1 };
const schema = {
  type: 'array',
  items: { type: 'object', properties: { isbn: text, title: text }, required: ['isbn', 'title'] },
};

export async function listen() {
  const app = Fastify({ bodyLimit: 10 * 2 ** 20 });
  let books = [];
  for (const type of ['text/csv', 'application/xml']) {
    app.addContentTypeParser(type, { parseAs: 'string' }, (_request, body, done) => done(null, readers[type](body)));
  }
  app.get('/bookcase', { schema: { response: { 200: schema } } }, ({ headers: { accept } }, reply) => {
    reply.type(accept).send(accept === 'application/json' ? books : writers[accept](books));
  });
  app.put('/bookcase', { schema: { body: schema } }, (request, reply) => {
    books = request.body;
    reply.code(204).send();
  });
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server;
}

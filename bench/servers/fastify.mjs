import etag from '@fastify/etag';
import Fastify from 'fastify';
import Negotiator from 'negotiator';
import { books } from '../records.mjs';
import { extraPaths, resources } from './formats.mjs';

const TYPES = ['application/json', 'text/csv', 'application/xml'];

/** JSON goes through Fastify's own serializer. */
function send(request, reply, writers, records) {
  const type = new Negotiator(request).mediaType(TYPES);
  reply.header('vary', 'Accept').header('x-content-type-options', 'nosniff');
  if (!type) reply.code(406).send();
  else
    reply.type(`${type}; charset=utf-8`).send(type === TYPES[0] ? records : writers[type](records));
}

export async function listen(routes) {
  const app = Fastify({ bodyLimit: 10 * 2 ** 20 });
  await app.register(etag, { weak: true });
  for (const [path, { readers, writers, schema, toValue }] of Object.entries(resources)) {
    await app.register(async (scope) => {
      let records = [];
      for (const type of TYPES.slice(1))
        scope.addContentTypeParser(type, { parseAs: 'string' }, (_request, body, done) =>
          done(null, readers[type](body)),
        );
      scope.get(path, { schema: { response: { 200: schema } } }, (request, reply) =>
        send(request, reply, writers, records),
      );
      scope.put(path, { schema: { body: schema } }, (request, reply) => {
        records = request.body.map(toValue);
        reply.code(204).send();
      });
    });
  }
  const { writers, schema } = resources['/bookcase'];
  const two = books(2);
  for (const path of extraPaths(routes))
    app.get(path, { schema: { response: { 200: schema } } }, (request, reply) =>
      send(request, reply, writers, two),
    );
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server;
}

import express from 'express';
import { readers, validated, writers } from './formats.mjs';

export function listen() {
  const app = express();
  let books = [];
  app.get('/bookcase', (_request, response) => {
    response.format({
      'application/json': () => response.json(books),
      'text/csv': () => response.send(writers['text/csv'](books)),
      'application/xml': () => response.send(writers['application/xml'](books)),
    });
  });
  const texts = ['text/csv', 'application/xml'];
  const parsers = [express.json({ limit: '10mb' }), express.text({ type: texts, limit: '10mb' })];
  app.put('/bookcase', parsers, (request, response) => {
    const { body } = request;
    const valid = validated(typeof body === 'string' ? readers[request.is(texts)](body) : body);
    books = valid ?? books;
    response.status(valid ? 204 : 400).end();
  });
  return app.listen(0, '127.0.0.1');
}

import express from 'express';
import { books } from '../records.mjs';
import { extraPaths, resources } from './formats.mjs';

const TEXTS = ['text/csv', 'application/xml'];

export function listen(routes) {
  const app = express();
  const parsers = [express.json({ limit: '10mb' }), express.text({ type: TEXTS, limit: '10mb' })];
  for (const [path, { readers, writers, isValid, toValue }] of Object.entries(resources)) {
    let records = [];
    app.get(path, (_request, response) => {
      const send = (type) => () => response.send(writers[type](records));
      response.format({
        'application/json': send('application/json'),
        'text/csv': send('text/csv'),
        'application/xml': send('application/xml'),
      });
    });
    app.put(path, parsers, (request, response) => {
      const { body } = request;
      const data = typeof body === 'string' ? readers[request.is(TEXTS)](body) : body;
      const valid = Array.isArray(data) && data.every(isValid);
      if (valid) records = data.map(toValue);
      response.status(valid ? 204 : 400).end();
    });
  }
  const two = books(2);
  for (const path of extraPaths(routes))
    app.get(path, (_request, response) =>
      response.format({ 'application/json': () => response.json(two) }),
    );
  return app.listen(0, '127.0.0.1');
}

import { join } from 'node:path';
import express from 'express';
import { createApp } from 'conneg';
import { serve } from '../serve';
import { usersOptions } from './app';

const pagePort = Number(process.env.PAGE_PORT ?? 4200);
const pageOrigin = `http://localhost:${pagePort}`;
let apiUrl = '';

// The page has an origin of its own, as a front end under development does.
const pageServer = express()
  .get('/api-url', (_request, response) => void response.json(apiUrl))
  .use(express.static(join(__dirname, 'page')))
  .listen(pagePort, '127.0.0.1', (error) => {
    if (error) {
      console.warn(`The page is not served: ${error.message}. Set PAGE_PORT to a free port.`);
    }
  })
  .unref();

void serve(
  createApp(usersOptions(pageOrigin)),
  (url) => {
    apiUrl = url;
    return [
      `curl -i ${url}/users -H 'Content-Type: application/json' -d '{"username":"reader"}'`,
      `curl ${url}/users -H 'Accept: text/csv'`,
      `curl ${url}/me -u demo:demo`,
      `${pageOrigin} in a browser`,
    ];
  },
  () => pageServer.close(),
);

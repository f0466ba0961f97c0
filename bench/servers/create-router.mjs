import express from 'express';
import { createRouter } from '../../dist/packages/conneg/index.js';
import { optionsWith } from './options.mjs';

export function listen(routes) {
  return express()
    .use(createRouter(optionsWith(routes)))
    .listen(0, '127.0.0.1');
}

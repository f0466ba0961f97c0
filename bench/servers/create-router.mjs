import express from 'express';
import { bookcaseOptions } from '../../dist/examples/bookcase/app.js';
import { createRouter } from '../../dist/packages/conneg/index.js';

export function listen() {
  return express().use(createRouter(bookcaseOptions())).listen(0, '127.0.0.1');
}

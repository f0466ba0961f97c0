// The bookcase example, with so many more routes.
import { bookcaseOptions } from '../../dist/examples/bookcase/app.js';
import { BookCase } from '../../dist/examples/bookcase/models.js';
import { GetMapping, ResponseBody } from '../../dist/packages/conneg/index.js';
import { books } from '../records.mjs';
import { controllerOf } from './decorate.mjs';
import { extraPaths } from './formats.mjs';

export function optionsWith(routes = 0) {
  const two = books(2);
  const more = extraPaths(routes).map((path) =>
    controllerOf(() => two, GetMapping(path), ResponseBody(BookCase)),
  );
  const options = bookcaseOptions();
  return { ...options, controllers: [...options.controllers, ...more] };
}

// The bookcase example, with so many more routes. The decorators are applied by hand, to need no compiler.
import { bookcaseOptions } from '../../dist/examples/bookcase/app.js';
import { BookCase } from '../../dist/examples/bookcase/models.js';
import { GetMapping, ResponseBody, RestController } from '../../dist/packages/conneg/index.js';
import { books } from '../records.mjs';
import { extraPaths } from './formats.mjs';

export function optionsWith(routes = 0) {
  const two = books(2);
  const more = extraPaths(routes).map((path) => {
    class Shelf {
      get() {
        return two;
      }
    }
    const method = [
      Shelf.prototype,
      'get',
      Object.getOwnPropertyDescriptor(Shelf.prototype, 'get'),
    ];
    for (const decorate of [GetMapping(path), ResponseBody(BookCase)]) decorate(...method);
    RestController()(Shelf);
    return new Shelf();
  });
  const options = bookcaseOptions();
  return { ...options, controllers: [...options.controllers, ...more] };
}

// Compiled under experimentalDecorators only, never run.
import { PathVariable, RequestBody, RequestParam } from 'conneg';
import { Book } from './decorators';

export class Handlers {
  right(
    @PathVariable('id', Number) _id: number,
    @RequestBody(Book) _book: Book,
    @RequestParam('q', String, { required: false }) _q?: string,
  ) {}

  wrong(
    // @ts-expect-error a path variable is a string by default
    @PathVariable('id') _id: number,
    // @ts-expect-error another type
    @RequestBody([Book]) _book: Book,
    // @ts-expect-error it may be undefined
    @RequestParam('q', String, { required: false }) _q: string,
  ) {}
}

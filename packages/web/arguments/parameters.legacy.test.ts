import {
  PathVariable,
  PutMapping,
  RequestBody,
  RequestContext,
  RequestParam,
  RestController,
} from 'conneg';
import { CSV_BODY, serve } from '#test/http';
import { Book, TIDES } from '#test/models';

test("Spring's own form puts the decorators on the parameters", async () => {
  @RestController()
  class Books {
    @PutMapping('/{id}')
    update(
      @PathVariable('id', Number) id: number,
      @RequestBody(Book) book: Book,
      @RequestParam('note', String, { required: false }) note: string | undefined,
      @RequestContext() context: RequestContext,
    ) {
      return { id, book, note, method: context.request.method };
    }
  }
  const { send } = await serve(new Books());
  expect((await send('PUT /7?note=hi', CSV_BODY, '0019,Tides')).json).toEqual({
    id: 7,
    book: TIDES,
    note: 'hi',
    method: 'PUT',
  });
});

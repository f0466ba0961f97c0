import express from 'express';
import {
  Args,
  Field,
  MultipartFile,
  PostMapping,
  RequestBody,
  RequestPart,
  RestController,
} from 'conneg';
import { latin1 } from '#test/codec';
import { serve } from '#test/http';
import { Author, Book, BookCase, TIDES, Work } from '#test/models';

const FORM = 'application/x-www-form-urlencoded';

class SignUp extends Work {
  @Field(Boolean, { optional: true }) agreed = false;
}

@RestController()
class Forms {
  @PostMapping('/form', { consumes: FORM }) @RequestBody(SignUp) form(signUp: SignUp) {
    return signUp;
  }

  @PostMapping('/upload', { consumes: 'multipart/form-data' })
  @Args(
    RequestPart('file', BookCase),
    RequestPart('shelf', Number, { required: false }),
    RequestPart('by', Author, { required: false }),
    RequestPart('covers', [MultipartFile], { required: false }),
  )
  upload(books: BookCase, shelf?: number, by?: Author, covers?: MultipartFile[]) {
    const real = books instanceof BookCase && books[0] instanceof Book;
    return {
      books,
      real,
      shelf,
      by,
      covers: covers?.map(
        ({ filename, contentType, bytes }) => `${filename} ${contentType} ${bytes.length}`,
      ),
    };
  }
}

describe('a form', () => {
  test('is bound with lists, nested fields and checkboxes', async () => {
    const { send } = await serve(new Forms());
    const { json } = await send(
      'POST /form',
      { 'content-type': FORM },
      'title=%C3%89t%C3%A9+1&tags=a,b&tags=c&author.name=Ann&author.born=&agreed=on',
    );
    expect(json).toEqual({
      title: 'Été 1',
      tags: ['a,b', 'c'],
      author: { name: 'Ann' },
      agreed: true,
    });
  });

  test('is read in its charset, and refused in another', async () => {
    const { send } = await serve(new Forms());
    expect(
      (await send('POST /form', { 'content-type': `${FORM};charset=windows-1252` }, 'title=%E9%80'))
        .json.title,
    ).toBe('é€');
    expect((await send('POST /form', { 'content-type': FORM }, 'title=%E9')).json.code).toBe(
      'invalid-text',
    );
  });

  test('may not repeat a single field, or have too many', async () => {
    const { send } = await serve(new Forms());
    expect(
      (await send('POST /form', { 'content-type': FORM }, 'title=a&title=b')).json.errors,
    ).toMatchObject([{ path: 'title' }]);
    expect(
      (await send('POST /form', { 'content-type': FORM }, 'a=1&'.repeat(1001))).json.code,
    ).toBe('too-many-fields');
  });
});

describe('an upload', () => {
  const post = async (...parts: [string, string | Blob, string?][]) => {
    const body = new FormData();
    for (const part of parts) (body.append as any)(...part);
    const response = await fetch(`${(await serve(new Forms())).url}/upload`, {
      method: 'POST',
      body,
    });
    return (await response.json()) as any;
  };
  const file = (content: string | Buffer, type = '') => new Blob([content], { type });

  test.each([
    ['books.CSV', '', 'isbn;title\n0019;Tides'],
    ['books.csv', 'application/vnd.ms-excel', '0019,Tides'],
    ['books.json', 'text/plain', JSON.stringify([TIDES])],
    ['blob', 'text/xml', '<a><b isbn="0019" title="Tides"/></a>'],
  ])('%s labelled "%s" arrives as a BookCase', async (name, type, content) => {
    expect(await post(['file', file(content, type), name])).toEqual({ books: [TIDES], real: true });
  });

  test("has its parts' charsets, fields and raw files", async () => {
    const answer = await post(
      ['file', file(latin1('1,Caf\xE9'), 'text/csv; charset=latin1'), 'a.csv'],
      ['shelf', '3'],
      ['by', '{"name":"Ann"}'],
      ['covers', file('x'.repeat(100_000), 'image/png'), '../../本.png'],
      ['covers', file(''), 'empty'],
    );
    expect(answer).toMatchObject({
      books: [{ title: 'Café' }],
      shelf: 3,
      by: { name: 'Ann' },
      covers: ['本.png image/png 100000', 'empty application/octet-stream 0'],
    });
  });

  test('names the part that is at fault', async () => {
    expect(await post(['file', file('1,A\n2,'), 'a.csv'])).toMatchObject({
      detail: expect.stringMatching(/^Part "file"/),
      errors: [{ line: 2 }],
    });
    expect(await post(['file', file('x'), 'a.pdf'])).toMatchObject({
      status: 415,
      detail: expect.stringContaining('a.pdf'),
    });
    expect((await post(['file', file(''), ''])).code).toBe('missing-part');
    expect((await post(...Array(1001).fill(['a', '1']))).code).toBe('too-many-fields');
  });

  test('is refused when it is cut off, or is no multipart', async () => {
    const { send } = await serve(new Forms());
    const start = '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n1,A';
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    expect((await send('POST /upload', headers, `${start}\r\n--b--`)).status).toBe(200);
    for (const body of [start, `${start}\r\n--b`])
      expect((await send('POST /upload', headers, body)).json.detail).toMatch(/closing boundary/);
    expect((await send('POST /upload', { 'content-type': 'text/csv' }, '1,A')).headers.accept).toBe(
      'multipart/form-data',
    );
  });
});

test.each([false, true])(
  'a form binds the same behind express.urlencoded, extended: %s',
  async (extended) => {
    class Entry extends Work {
      @Field(Boolean) agreed!: boolean;
      @Field(Object, { optional: true }) meta?: object;
    }
    @RestController()
    class Entries {
      @PostMapping({ consumes: 'application/x-www-form-urlencoded' }) @RequestBody(Entry) add(
        entry: Entry,
      ) {
        return entry;
      }
    }
    const { send } = await serve(new Entries(), { middleware: [express.urlencoded({ extended })] });
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const { json } = await send('POST /', headers, 'title=%C3%A9&author.name=b&tags=c&agreed=on');
    expect(json).toEqual({ title: 'é', author: { name: 'b' }, tags: ['c'], agreed: true });
    const nested = await send('POST /', headers, 'title=a&agreed=no&meta[a]=b');
    expect(nested.json).toMatchObject(extended ? { meta: { a: 'b' } } : { status: 400 });
  },
);

import { once } from 'node:events';
import { request } from 'node:http';
import fc from 'fast-check';
import { Args, MultipartFile, PostMapping, RequestPart, RestController, streamOf } from 'conneg';
import { chunked, gather } from '#test/codec';
import { RUNS } from '#test/generated';
import { serve, until } from '#test/http';
import { Book } from '#test/models';
import { splitMultipart } from '../../http/request/multipart';

const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const part = (name: string, content: string, filename = '') =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${filename && `; filename="${filename}"`}\r\n\r\n${content}\r\n`;
const file = (rows: number, last = '') =>
  part('file', `isbn,title\n${'1,Tides\n'.repeat(rows)}${last}`, 'a.csv');
const END = '--b--';

@RestController()
class Imports {
  seen = 0;
  @PostMapping('/books', {
    consumes: 'multipart/form-data',
    limits: { body: 1000, stream: 100_000 },
  })
  @Args(RequestPart('note', String, { required: false }), RequestPart('file', streamOf(Book)))
  async add(note: string | undefined, books: AsyncIterable<Book>) {
    for await (const book of books) if (book) this.seen++;
    return { note, count: this.seen };
  }
  @PostMapping('/name', { consumes: 'multipart/form-data' })
  @RequestPart('a"b', MultipartFile)
  name({ filename }: MultipartFile) {
    return filename;
  }
}

test.each([
  ['a large file last', part('note', 'n') + file(5000) + END, { note: 'n', count: 5000 }],
  ['a large file alone', file(5000) + part('other', 'x') + END, { count: 5000 }],
  ['a small file first', file(2) + part('note', 'n') + END, { note: 'n', count: 2 }],
  [
    'a large file first',
    file(5000) + part('note', 'n') + END,
    { status: 400, detail: expect.stringContaining('"note" comes after') },
  ],
  [
    'a file that is cut off',
    file(5000),
    { status: 400, detail: expect.stringContaining('closing boundary') },
  ],
  [
    'a bad record',
    file(5000, '2,') + END,
    { status: 400, detail: expect.stringMatching(/^Part "file": .*line 5002/) },
  ],
  ['a file past the stream limit', file(20_000) + END, { code: 'stream-too-large' }],
  [
    'another part past the body limit',
    part('note', 'n'.repeat(2000)) + file(1) + END,
    { code: 'body-too-large' },
  ],
])('an upload with %s', async (_, body, answer) => {
  expect(
    (await (await serve(new Imports())).send('POST /books', MULTIPART, body)).json,
  ).toMatchObject(answer);
});

test('records reach the handler while the upload goes on', async () => {
  const imports = new Imports();
  const upload = request(`${(await serve(imports)).url}/books`, {
    method: 'POST',
    headers: MULTIPART,
  });
  upload.write(part('note', 'n') + file(30));
  await until(() => imports.seen > 0);
  const [answer] = await once(upload.end(END), 'response');
  expect(answer.statusCode).toBe(200);
});

test('names are decoded as browsers encode them', async () => {
  const form = new FormData();
  form.set('a"b', new Blob(['x']), '12" 100%25.csv');
  const answer = await fetch(`${(await serve(new Imports())).url}/name`, {
    method: 'POST',
    body: form,
  });
  expect(await answer.text()).toBe('12" 100%25.csv');
});

test('parts are the same wherever the chunks are cut', async () => {
  const content = fc.string({ unit: fc.constantFrom('\r', '\n', '-', '\r\n-', '\r\n--', 'a') });
  await fc.assert(
    fc.asyncProperty(
      fc.array(content, { maxLength: 3 }),
      fc.array(fc.nat(250)),
      fc.constantFrom('', '\r\n'),
      async (contents, cuts, after) => {
        const body = Buffer.from(
          contents.map((each, index) => part(`p${index}`, each)).join('') + END + after,
        );
        const edges = [0, ...cuts.sort((a, b) => a - b), body.length];
        const chunks = () =>
          chunked(edges.slice(1).map((end, index) => body.subarray(edges[index], end)));
        const found: string[] = [];
        for (const { head, bytes } of await gather(
          splitMultipart({ parameters: { boundary: 'b' }, limits: { fields: 9 }, chunks } as any),
        )) {
          found[head.name[1]] = (found[head.name[1]] ?? '') + Buffer.from(bytes);
        }
        expect(found).toEqual(contents);
      },
    ),
    RUNS,
  );
});

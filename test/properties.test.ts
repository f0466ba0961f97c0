import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import {
  Args,
  createCodec,
  CsvConverter,
  HttpError,
  PostMapping,
  RequestBody,
  RequestPart,
  ResponseBody,
  RestController,
  streamOf,
} from 'conneg';
import { chunked, read } from '#test/codec';
import { generatedTypes, mutated, RUNS } from '#test/generated';
import { serve } from '#test/http';
import { Edition, Work } from '#test/models';

jest.setTimeout(Math.max(30_000, RUNS.numRuns * 50));

describe('generated values of generated types survive write-then-read', () => {
  const csvOptions = fc.record(
    {
      header: fc.boolean(),
      quoteAll: fc.boolean(),
      bom: fc.boolean(),
      trim: fc.boolean(),
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      newline: fc.constantFrom('\r\n', '\n', '\r'),
      locale: fc.constantFrom('de', 'en-US', 'fr'),
    },
    { requiredKeys: [] },
  );

  test.each([
    ['application/json', {}],
    ['application/xml', { forbidden: true }],
    ['text/csv', { emptyCells: true }],
  ])('as %s', async (mediaType, losses) => {
    const cases = generatedTypes(losses).chain(({ type, values }) =>
      fc.record({ type: fc.constant(type), value: values, options: csvOptions }),
    );
    await fc.assert(
      fc.asyncProperty(cases, async ({ type, value, options }) => {
        const codec = createCodec(type as ObjectConstructor, {
          converters: [new CsvConverter(options)],
        });
        const { content, contentType } = await codec.write(value, mediaType);
        // With no header, an empty list is an empty file, and a first record may be a sep= line.
        fc.pre(
          !(
            mediaType === 'text/csv' &&
            options.header === false &&
            Array.isArray(value) &&
            value.length === 0
          ),
        );
        fc.pre(!/^\uFEFF?"sep=."/i.test(content as string));
        expect(await codec.read(Buffer.from(content as string), contentType)).toEqual(value);
      }),
      RUNS,
    );
  });
});

const SAMPLES: Record<string, (string | Buffer)[]> = {
  'text/csv': [
    '\uFEFFsep=;\r\nBooks\r\nisbn;title;price\r\n0019;"Été ""本""\r\n😀";12,5\r\n\r\n="0027"; Oak ;1,234\r\n',
    '1,A,2.5,2024-01-31,yes\r2,"B,",,31 Jan 2024,0\n',
    Buffer.from('\uFEFFisbn\ttitle\r\n1\t😀\r\n', 'utf16le'),
  ],
  'application/json': [
    '[\r\n {"isbn":"1","title":"É\\"]\\u00e9😀","price":1e2},\n{"isbn":"2","title":"B","x":[{}]}\n]',
  ],
  'application/x-ndjson': [
    '{"isbn":"1","title":"É😀"}\r\n\n{"isbn":"2","title":"B","published":"2024-01-31"}',
  ],
  'application/xml': [
    '<?xml version="1.0" encoding="UTF-8"?><!-- c --><a xmlns:x="u"><?p i?><x:b isbn="1&amp;"><title>É&#233;<![CDATA[<]]></title><price>1.5</price></x:b></a>',
  ],
};
const bodies = fc
  .constantFrom(...Object.keys(SAMPLES))
  .chain((mediaType) => fc.tuple(fc.constant(mediaType), mutated(SAMPLES[mediaType]!)));

describe('a mutated body', () => {
  /** A body with two faults may be refused for either, since a stream stops at the first that it meets. */
  const outcome = (attempt: Promise<unknown>) =>
    attempt.catch((error) => (error instanceof HttpError ? 'refused' : Promise.reject(error)));

  test('reads the same wherever its chunks are cut, whole or streamed', async () => {
    await fc.assert(
      fc.asyncProperty(
        bodies,
        fc.array(fc.nat(120)),
        fc.constantFrom<any>(Edition, Object),
        async ([mediaType, bytes], cuts, item) => {
          const edges = [0, ...cuts.sort((a, b) => a - b), bytes.length];
          const pieces = edges.slice(1).map((end, index) => bytes.subarray(edges[index], end));
          const whole = await outcome(read([item], mediaType, bytes));
          expect(await outcome(read([item], mediaType, chunked(pieces)))).toEqual(whole);
          expect(await outcome(read(streamOf(item), mediaType, chunked(pieces)))).toEqual(whole);
        },
      ),
      RUNS,
    );
  });

  @RestController()
  class Echo {
    @PostMapping('/list') @ResponseBody([Edition]) @RequestBody([Edition]) list(
      editions: Edition[],
    ) {
      return editions;
    }
    @PostMapping('/any') @RequestBody(Object) any(data: unknown) {
      return { data };
    }
    @PostMapping('/stream') @RequestBody(streamOf(Edition)) async stream(
      editions: AsyncIterable<Edition>,
    ) {
      for await (const edition of editions) expect(edition).toBeInstanceOf(Edition);
    }
    @PostMapping('/form', { consumes: 'application/x-www-form-urlencoded' })
    @RequestBody(Work)
    form(work: Work) {
      return work;
    }
    @PostMapping('/parts', { consumes: 'multipart/form-data' })
    @Args(RequestPart('file', [Edition]), RequestPart('n', Number))
    parts(editions: Edition[]) {
      return editions;
    }
  }

  test('with mutated headers never gives a 500 or a hang', async () => {
    const { send, logged } = await serve(new Echo(), {
      negotiation: { formatParameter: 'format' },
    });
    const header = (...samples: string[]) =>
      mutated(samples).map((bytes) => bytes.toString('latin1').replace(/[^\t -~\x80-\xFF]/g, ''));
    const multipart =
      '--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\nContent-Type: text/csv; charset=utf-8\r\n\r\nisbn,title\r\n1,A\r\n' +
      '--b\r\nContent-Disposition: form-data; name="n"\r\n\r\n1\r\n--b--\r\n';
    const requests = fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constantFrom('/list', '/any', '/stream'), bodies) },
      fc.tuple(
        fc.constant('/form'),
        fc.tuple(
          fc.constant('application/x-www-form-urlencoded'),
          mutated(['title=%C3%A9+a&author.name=b&tags=c&editors={"name":"d"}']),
        ),
      ),
      fc.tuple(
        fc.constant('/parts'),
        fc.tuple(fc.constant('multipart/form-data; boundary=b'), mutated([multipart])),
      ),
    );
    const cases = requests.chain(([path, [mediaType, bytes]]) =>
      fc.record({
        path: fc.constant(path),
        type: fc.oneof(
          fc.constant(mediaType),
          header(`${mediaType}; charset="utf-8"; header=present`),
        ),
        accept: header(
          'text/csv;q=0.9, application/xml;a="b", */*;q=.1',
          'text/html,*/*',
          'application/*+json, text/xml',
        ),
        body: fc.oneof(
          { weight: 4, arbitrary: fc.constant([bytes, 'identity'] as const) },
          fc.tuple(mutated([gzipSync(bytes)]), fc.constantFrom('gzip', 'br', 'deflate')),
        ),
      }),
    );
    await fc.assert(
      fc.asyncProperty(cases, async ({ path, type, accept, body: [bytes, coding] }) => {
        const { status } = await send(
          `POST ${path}`,
          { 'content-type': type, accept, 'content-encoding': coding },
          bytes,
        );
        expect(logged.splice(0)).toEqual([]);
        expect(status).toBeLessThan(500);
      }),
      RUNS,
    );
  });
});

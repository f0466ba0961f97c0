import fc from 'fast-check';
import { HttpError } from 'conneg';
import { awkwardText, mutated, RUNS } from '#test/generated';
import { encodeFrame, FrameDecoder } from './frame-codec';

function decode(bytes: Buffer, cuts: number[], limit = 10_000) {
  const decoder = new FrameDecoder(limit);
  const edges = [
    0,
    ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b),
    bytes.length,
  ];
  const found: unknown[] = [];
  try {
    for (const [index, end] of edges.slice(1).entries()) {
      for (const { command, headers, body } of decoder.push(bytes.subarray(edges[index], end)))
        found.push({
          command,
          headers: [...headers].filter(([name]) => name !== 'content-length'),
          body: [...body],
        });
    }
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    found.push(error.code);
  }
  return found;
}

const cuts = fc.array(fc.nat(), { maxLength: 30 });

test('frames survive being cut anywhere', () => {
  const text = fc
    .oneof(awkwardText, fc.constantFrom(':', '\\c'))
    .filter((each) => !each.includes('\0'));
  const frame = fc.record(
    {
      command: fc.constant('SEND'),
      headers: fc.uniqueArray(
        fc.tuple(
          text.map((name) => `h${name}`),
          text,
        ),
        { selector: ([name]) => name, maxLength: 3 },
      ),
      body: fc.array(fc.constantFrom(0, 10, 13, 97, 255)),
    },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(
      fc.array(frame, { maxLength: 4 }),
      fc.constantFrom('', '\n', '\r\n\n'),
      cuts,
      (frames, between, where) => {
        const encoded = frames.flatMap(({ command, headers, body }) => [
          encodeFrame(command, Object.fromEntries(headers), Buffer.from(body)),
          Buffer.from(between),
        ]);
        expect(decode(Buffer.concat(encoded), where)).toEqual(frames);
      },
    ),
    RUNS,
  );
});

test('mutated frames are read or refused alike, wherever they are cut', () => {
  const sample =
    'CONNECT\r\naccept-version:1.2\r\n\r\n\0\nSEND\ndestination:/app/a\\cb\ncontent-length:3\n\na\0b\0SEND\na:1\na:2\n\n{}\0';
  fc.assert(
    fc.property(mutated([sample]), cuts, fc.constantFrom(60, 1000), (bytes, where, limit) => {
      expect(decode(bytes, where, limit)).toEqual(decode(bytes, [], limit));
    }),
    RUNS,
  );
});

test.each([
  ['SEND\na:\\t\n\n\0', 'malformed-frame'],
  ['SEND\nno colon\n\n\0', 'malformed-frame'],
  ['SEND\ncontent-length:1\n\né\0', 'malformed-frame'],
  ['SEND\ncontent-length:-1\n\n\0', 'malformed-frame'],
  ['SEND\ncontent-length:99999\n\n', 'frame-too-large'],
  ['SEND\n\n'.padEnd(10_001, 'a'), 'frame-too-large'],
  ['CONNECT\na:\\t\na:2\n\n\0', { command: 'CONNECT', headers: [['a', '\\t']], body: [] }],
])('frame %# gives %j', (text, outcome) => {
  expect(decode(Buffer.from(text), [])).toEqual([outcome]);
});

test('a frame holds on to no bytes that came with it', () => {
  const [{ body }] = new FrameDecoder(100).push(Buffer.from('SEND\n\nabc\0'.padEnd(500_000, '\n')));
  expect([String(body), body.buffer.byteLength < 100_000]).toEqual(['abc', true]);
});

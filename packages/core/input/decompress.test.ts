import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { createCodec } from 'conneg';
import { chunked, refusal } from '#test/codec';

const read = (coding: string, ...pieces: Uint8Array[]) =>
  createCodec(String).read(chunked(pieces), 'text/plain', coding);

describe.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
])('what follows %s data', (coding, compress) => {
  test.each([Buffer.from('more'), Buffer.from('\0\0more')])(
    'is refused, in the same chunk or the next',
    async (rest) => {
      expect((await refusal(read(coding, compress('a'), rest))).code).toBe('malformed-encoding');
      expect((await refusal(read(coding, Buffer.concat([compress('a'), rest])))).code).toBe(
        'malformed-encoding',
      );
    },
  );

  test('may be padding', async () => {
    expect(await read(coding, compress('a'), Buffer.alloc(4), Buffer.alloc(4))).toBe('a');
  });
});

test('a second gzip member is read', async () => {
  expect(await read('gzip', gzipSync('a'), gzipSync('b'))).toBe('ab');
});

test("GBK's euro sign is read in both its spellings", async () => {
  expect(
    await createCodec(String).read(Uint8Array.of(0xa2, 0xe3, 0x80), 'text/plain; charset=gbk'),
  ).toBe('€€');
});

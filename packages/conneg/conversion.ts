// The public names that need no Express, which is all that `conneg/client` may load.
export * from '#converters/public';
export * from '#core/public';
export { createCodec, type Codec, type CodecOptions } from '#http/codec';

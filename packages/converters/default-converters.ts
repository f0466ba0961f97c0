import type { MessageConverter } from '#core/public';
import { BytesConverter } from './bytes/bytes-converter';
import { CsvConverter } from './csv/csv-converter';
import { FormConverter } from './form/form-converter';
import { JsonConverter } from './json/json-converter';
import { NdjsonConverter } from './ndjson/ndjson-converter';
import { SseConverter } from './sse/sse-converter';
import { TextConverter } from './text/text-converter';
import { XmlConverter } from './xml/xml-converter';

/** Which converters to use. */
export interface ConverterOptions {
  /** Your converters. They come before the built-in ones, and the first that fits is used. */
  readonly converters?: readonly MessageConverter[];
  /** `false` drops the built-in converters. */
  readonly defaultConverters?: boolean;
}

const BUILT_IN_CONVERTERS: readonly MessageConverter[] = [
  new TextConverter(),
  new BytesConverter(),
  new JsonConverter(),
  new XmlConverter(),
  new CsvConverter(),
  new NdjsonConverter(),
  new FormConverter(),
  new SseConverter(),
];

/** All the converters that the options ask for, in the order in which they are tried. */
export function convertersOf({
  converters = [],
  defaultConverters = true,
}: ConverterOptions): MessageConverter[] {
  const builtIn = defaultConverters ? BUILT_IN_CONVERTERS : [];
  return [...converters, ...builtIn];
}

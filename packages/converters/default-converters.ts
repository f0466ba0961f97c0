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
  /** Your converters. They stand before the built-in ones, and the first that fits does the work. */
  readonly converters?: readonly MessageConverter[];
  /** `false` drops the built-in converters. */
  readonly defaultConverters?: boolean;
}

const BUILT_IN: readonly MessageConverter[] = [
  new TextConverter(),
  new BytesConverter(),
  new JsonConverter(),
  new XmlConverter(),
  new CsvConverter(),
  new NdjsonConverter(),
  new FormConverter(),
  new SseConverter(),
];

export function convertersOf({
  converters = [],
  defaultConverters = true,
}: ConverterOptions): MessageConverter[] {
  return [...converters, ...(defaultConverters ? BUILT_IN : [])];
}

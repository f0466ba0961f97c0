// The part of the converters that users get.
export { BytesConverter } from './bytes/bytes-converter';
export { CsvConverter } from './csv/csv-converter';
export type { CsvOptions } from './csv/csv-options';
export type { ConverterOptions } from './default-converters';
export { FormConverter } from './form/form-converter';
export type { Import, ImportRow } from './imports/import';
export { importOf } from './imports/import-of';
export { ImportReport } from './imports/report';
export { templateOf } from './imports/template-of';
export { JsonConverter } from './json/json-converter';
export { JsonpConverter } from './jsonp/jsonp-converter';
export { NdjsonConverter } from './ndjson/ndjson-converter';
export { TextConverter } from './text/text-converter';
export { XmlConverter } from './xml/xml-converter';
export type { XmlOptions } from './xml/xml-options';
export { SseConverter, type SseOptions } from './sse/sse-converter';

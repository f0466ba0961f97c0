// What `web` gets of the converters: the public names, and helpers for parameters and errors.
export * from './public';
export { convertersOf } from './default-converters';
export { gatherFormValues, gatherValues, nestFields } from './form/nest-fields';
export { percentDecode, splitUrlEncoded } from './form/url-encoded';
export { FileImport } from './imports/file-import';
export { tableSchemaOf } from './table/columns';
export { findJsonText } from './table/json-cell';
export { holdsText, isCompound, itemOf } from './shared/is-compound';
export { XML_DECLARATION } from './xml/xml-converter';
export { encodeName, escapeText } from './xml/xml-syntax';
export { PartErrors } from './shared/part-errors';
export { DEFAULT_STALL_TIMEOUT_MS } from './sse/sse-converter';

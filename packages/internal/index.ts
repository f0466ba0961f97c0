// Helpers that every package may import as `#internal`. They are no part of the public API, and
// import from no other package.
export * from './bigint-nodes';
export * from './built-in-readers';
export * from './check-options';
export * from './clip';
export * from './copy-of';
export * from './currencies';
export * from './decimals';
export * from './error-mapping';
export * from './expiries';
export * from './limits';
export * from './note-checks';
export * from './objects';
export * from './sheet-names';
export * from './type-parts';
export * from './xml-names';

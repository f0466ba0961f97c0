// What every package may share, and no user sees. It imports none of them.
export * from './built-in-readers';
export * from './check-options';
export * from './clip';
export * from './limits';
export * from './objects';
export * from './type-parts';
export * from './xml-names';

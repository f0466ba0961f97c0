// What every package may share, and no user sees. It imports none of them.
export * from './objects';
export * from './built-in-readers';

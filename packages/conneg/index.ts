export * from './conversion';
export * from '#web';

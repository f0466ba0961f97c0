// The entry for `import`. See `peer-modules.ts` for why there is one.
import './import-peers.mjs';

export * from './index.js';

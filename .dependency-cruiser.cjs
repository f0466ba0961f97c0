// No file may import itself by way of others, not even for a type. The order of folders is in eslint.config.mjs.
module.exports = {
  forbidden: [{ name: 'no-circles', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(packages|examples)/',
    exclude: '\\.test\\.ts$',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};

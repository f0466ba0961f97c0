// Compares the built package's public API with the reports in api/. With --update, rewrites them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = fileURLToPath(new URL('..', import.meta.url));
const packageJsonFullPath = join(root, 'package.json');
const entries = Object.entries(JSON.parse(readFileSync(packageJsonFullPath, 'utf8')).exports);

for (const [path, { types }] of entries.filter(([, entry]) => entry.types)) {
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    strict: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: join(root, types),
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
    apiReport: {
      enabled: true,
      reportFileName: path.slice(2) || 'conneg',
      reportFolder: join(root, 'api'),
      reportTempFolder: join(root, 'dist/api'),
      // A type that a public signature mentions is promised too, exported or not.
      includeForgottenExports: true,
    },
    messages: {
      extractorMessageReporting: { default: { logLevel: 'none' } },
      tsdocMessageReporting: { default: { logLevel: 'none' } },
    },
  };
  const config = ExtractorConfig.prepare({
    configObject,
    packageJsonFullPath,
    configObjectFullPath: undefined,
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    printApiReportDiff: true,
    messageCallback: (message) => (message.handled = message.logLevel === 'info'),
  });
  if (!succeeded) process.exitCode = 1;
}
if (process.exitCode)
  console.error('The public API has changed. If no program breaks by it: npm run api -- --update');

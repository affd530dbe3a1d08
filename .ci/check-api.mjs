// Compares each entry point's public API with its report in docs/api. With --update, it rewrites the reports.
import { mkdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const localBuild = process.argv.includes('--update');
const quiet = { logLevel: 'none', addToApiReportFile: false };
mkdirSync('docs/api', { recursive: true });

for (const [subpath, { types }] of Object.entries(exports)) {
  if (!types) continue;
  const configObject = {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: resolve(types),
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: {
        compilerOptions: {
          target: 'ES2022',
          module: 'nodenext',
          types: ['node'],
          strict: true,
          skipLibCheck: true,
        },
        files: [resolve(types)],
      },
    },
    apiReport: {
      enabled: true,
      reportFileName: subpath === '.' ? name : basename(subpath),
      reportFolder: resolve('docs/api'),
      reportTempFolder: resolve('build/api'),
      // A change in a type that an export only mentions breaks programs too. An adapter mentions the core's.
      includeForgottenExports: subpath === '.',
    },
    messages: { extractorMessageReporting: { default: quiet }, tsdocMessageReporting: { default: quiet } },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: resolve('package.json') });
  if (!Extractor.invoke(config, { localBuild, printApiReportDiff: true }).succeeded) process.exitCode = 1;
}
if (process.exitCode)
  console.error('The public API has changed. If that is meant, and breaks nobody, run: npm run api');

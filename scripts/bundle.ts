// Builds the extension into dist/, and into lib/ the command and the fixture, which then need only Playwright and LevelDB.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { build, normalizePath, type Plugin } from 'vite';
import { buildPage } from '../apps/demo/build.ts';

const root = resolve(import.meta.dirname, '..');

const FIXTURE = 'packages/testkit/src/fixture.ts';
const WORKER = 'packages/wallet/src/workers/node-worker.ts';

/** The demo is built now, so that the package needs no bundler. */
const builtDemo: Plugin = {
  name: 'built-demo',
  enforce: 'pre',
  async load(id) {
    if (id !== normalizePath(join(root, 'apps/demo/build.ts'))) return undefined;
    return `export const buildPage = async () => (${JSON.stringify(await buildPage())});`;
  },
};

function copyInExtension(file: string): string {
  const bytes = readFileSync(file);
  const assets = join(root, 'dist/assets');
  const copy = readdirSync(assets).find(name => readFileSync(join(assets, name)).equals(bytes));
  if (!copy) throw new Error(`The command reads ${file}, but the extension has no copy of it.`);
  return `../dist/assets/${copy}`;
}

/** The devnet and the daemon read the extension's kernels and proving keys, so that their 100 MB are shipped once. */
const sharedAssets: Plugin = {
  name: 'shared-assets',
  enforce: 'pre',
  transform: (code, id) =>
    code.replace(/(?<=new URL\(')[./]+\/generated\/[^']+(?=', import\.meta\.url\))/g, path =>
      copyInExtension(resolve(dirname(id), path)),
    ),
};

delete process.env.GLOAM_DIST;
await build({ configFile: join(root, 'vite.config.ts'), logLevel: 'warn' });

await build({
  configFile: false,
  root,
  logLevel: 'warn',
  plugins: [builtDemo, sharedAssets],
  ssr: { noExternal: true, external: ['@playwright/test', 'classic-level'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'lib',
    rolldownOptions: {
      checks: { bundlerTimings: false },
      input: { cli: 'apps/cli/src/cli.ts', devnet: 'apps/devnet/src/cli.ts', fixture: FIXTURE, 'node-worker': WORKER },
      // Every file is directly in lib/, from where it finds the extension.
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
});

const { outputText } = ts.transpileDeclaration(readFileSync(join(root, FIXTURE), 'utf8'), {});
writeFileSync(join(root, 'lib/fixture.d.ts'), outputText);

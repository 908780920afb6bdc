// Writes dist/, which `npm pack` ships: the code with what it needs of @gloam/transport, and its types.
import { spawnSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const root = import.meta.dirname;
const ENTRIES = ['index', 'getters/index', 'react/index'];

await build({
  configFile: false,
  root,
  logLevel: 'warn',
  oxc: { jsx: { development: false } },
  build: {
    target: 'es2023',
    minify: false,
    lib: { entry: Object.fromEntries(ENTRIES.map(name => [name, `src/${name}.ts`])), formats: ['es'] },
    rolldownOptions: {
      external: /^(@bufbuild|@connectrpc|@penumbra-zone|react)(\/|$)/,
      output: { banner: ({ name }) => (name === 'react/index' ? "'use client';" : '') },
    },
  },
});
for (const name of ['LICENSE-MIT', 'LICENSE-APACHE']) copyFileSync(join(root, '../..', name), join(root, 'dist', name));

const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
const { status } = spawnSync(process.execPath, [tsc, '-p', join(root, 'tsconfig.build.json')], { stdio: [0, 2, 2] });
process.exitCode = status ?? 1;

import { crx } from '@crxjs/vite-plugin';
import react from '@vitejs/plugin-react';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defineConfig, type Plugin } from 'vite';
import manifest from './manifest.json' with { type: 'json' };

// Paths in manifest.json are relative to this folder.
const root = resolve(import.meta.dirname, 'apps/extension');

/** Dapps fetch the manifest, so it lists itself as a resource. crxjs wants a file for each, and then fills this one in. */
const manifestPlaceholder: Plugin = {
  name: 'manifest-placeholder',
  buildStart() {
    this.emitFile({ type: 'asset', fileName: 'manifest.json', source: '' });
  },
};

/** Vite lists the licences of bundled code, and the typeface is none. */
const fontLicence: Plugin = {
  name: 'font-licence',
  generateBundle() {
    const source = readFileSync(join(import.meta.dirname, 'node_modules/@fontsource-variable/inter/LICENSE'));
    this.emitFile({ type: 'asset', fileName: 'licence-inter.txt', source });
  },
};

/** crxjs offers a script that is registered at run time to every site, which could then detect the wallet by it. */
const onlyListedResources: Plugin = {
  name: 'only-listed-resources',
  writeBundle: {
    order: 'post',
    sequential: true,
    handler({ dir = '' }) {
      const built = JSON.parse(readFileSync(join(dir, 'manifest.json'), 'utf8')) as object;
      const { web_accessible_resources } = manifest;
      writeFileSync(join(dir, 'manifest.json'), JSON.stringify({ ...built, web_accessible_resources }, null, 2));
    },
  },
};

export default defineConfig({
  root,
  plugins: [react(), manifestPlaceholder, fontLicence, crx({ manifest }), onlyListedResources],
  // The client's package.json names its build, and tsconfig.json its source.
  resolve: { tsconfigPaths: true },
  worker: { format: 'es', rolldownOptions: { checks: { bundlerTimings: false } } },
  build: {
    outDir: resolve(import.meta.dirname, process.env.GLOAM_DIST ?? 'dist'),
    emptyOutDir: true,
    license: { fileName: 'licences.md' },
    target: 'chrome140',
    // The preload helper needs a document, which a service worker lacks, and nothing here crosses a network.
    modulePreload: false,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 4096,
    rolldownOptions: {
      checks: { bundlerTimings: false },
      input: ['popup.html', 'offscreen.html'].map(page => resolve(root, page)),
      output: {
        // crxjs mixes the checkout's path into the service worker's hash, and the zip must not depend on that path.
        chunkFileNames: ({ name }) => (name === 'service-worker.ts' ? 'assets/[name].js' : 'assets/[name]-[hash].js'),
      },
    },
  },
});

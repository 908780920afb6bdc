import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import react from '@vitejs/plugin-react';
import { resolve } from 'node:path';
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

export default defineConfig({
  root,
  plugins: [react(), manifestPlaceholder, crx({ manifest: manifest as ManifestV3Export })],
  worker: { format: 'es' },
  build: {
    outDir: resolve(import.meta.dirname, process.env.GLOAM_DIST ?? 'dist'),
    emptyOutDir: true,
    target: 'chrome140',
    // The preload helper needs a document, which a service worker lacks, and nothing here crosses a network.
    modulePreload: false,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 4096,
    rolldownOptions: {
      checks: { pluginTimings: false },
      input: ['popup.html', 'offscreen.html'].map(page => resolve(root, page)),
    },
  },
});

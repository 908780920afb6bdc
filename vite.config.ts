import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import react from '@vitejs/plugin-react';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defineConfig, type Plugin, type UserConfig } from 'vite';
import { firefoxManifest } from './apps/extension/firefox-manifest.ts';
import { bundledGuide } from './apps/extension/guide.ts';
import chromeManifest from './manifest.json' with { type: 'json' };

// Paths in manifest.json are relative to this folder.
const root = resolve(import.meta.dirname, 'apps/extension');

/** For the report in Settings → Help. A copy of the source that is not a git checkout has no commit. */
function commitOfBuild(): string {
  const git = ['--git-dir=.git', 'describe', '--always', '--abbrev=12', '--exclude=*', '--dirty=, with local changes'];
  return spawnSync('git', git, { cwd: import.meta.dirname, encoding: 'utf8' }).stdout?.trim() || 'not known';
}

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
const onlyListedResources = (web_accessible_resources?: object): Plugin => ({
  name: 'only-listed-resources',
  writeBundle: {
    order: 'post',
    sequential: true,
    handler({ dir = '' }) {
      const built = JSON.parse(readFileSync(join(dir, 'manifest.json'), 'utf8')) as object;

      writeFileSync(join(dir, 'manifest.json'), JSON.stringify({ ...built, web_accessible_resources }, null, 2));
    },
  },
});

const BROWSERS = {
  chrome: {
    plugins: () => [
      manifestPlaceholder,
      crx({ manifest: chromeManifest }),
      onlyListedResources(chromeManifest.web_accessible_resources),
    ],
    suffix: '',
    target: 'chrome140',
    pages: ['popup.html', 'offscreen.html'],
  },
  firefox: {
    plugins: () => [crx({ manifest: firefoxManifest as ManifestV3Export, browser: 'firefox' }), onlyListedResources()],
    suffix: '-firefox',
    target: 'firefox143',
    pages: ['popup.html'],
  },
};

const configFor = ({ plugins, suffix, target, pages }: (typeof BROWSERS)['chrome']): UserConfig => ({
  root,
  plugins: [react(), fontLicence, bundledGuide, ...plugins()],
  define: { BUILD_COMMIT: JSON.stringify(commitOfBuild()) },
  // The client's package.json names its build, and tsconfig.json its source.
  resolve: { tsconfigPaths: true },
  worker: { format: 'es', rolldownOptions: { checks: { bundlerTimings: false } } },
  build: {
    outDir: resolve(import.meta.dirname, process.env.GLOAM_DIST ?? 'dist') + suffix,
    emptyOutDir: true,
    license: { fileName: 'licences.md' },
    target,
    // The preload helper needs a document, which a service worker lacks, and nothing here crosses a network.
    modulePreload: false,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 4096,
    rolldownOptions: {
      checks: { bundlerTimings: false },
      input: pages.map(page => resolve(root, page)),
      output: {
        // crxjs mixes the checkout's path into the background's hash, and the zip must not depend on that path.
        chunkFileNames: ({ name }) =>
          /^(service-worker|event-page)\.ts$/.test(name) ? 'assets/[name].js' : 'assets/[name]-[hash].js',
      },
    },
  },
});

export default defineConfig(({ mode }) => configFor(BROWSERS[mode === 'firefox' ? 'firefox' : 'chrome']));

// Bundles the wallet, the devnet and the harness into one file. Stand-ins and mutations exist only in that file.
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, normalizePath, type Plugin } from 'vite';

const ROOT = join(import.meta.dirname, '../..');
const HARNESS = normalizePath(join(import.meta.dirname, 'test-support'));

/** A change to the source. `from` must be in the file exactly once. */
export interface Patch {
  file: string;
  from: string;
  to: string;
}

/** Each module that is replaced, and the file in test-support/stand-ins that replaces it. */
const STAND_INS: [RegExp, string][] = [
  [/\/node_modules\/hash-wasm\//, 'hash-wasm.ts'],
  [/\/crypto-wasm\/src\/official\/spend-key\.ts$/, 'spend-key.ts'],
  [/\/crypto-wasm\/src\/decaf377\.ts$/, 'decaf377.ts'],
  [/\/crypto-wasm\/src\/group\.ts$/, 'group.ts'],
  [/\/crypto-wasm\/src\/effect-hash\/bodies\.ts$/, 'bodies.ts'],
  [/\/crypto-wasm\/src\/effect-hash\/effect-hash\.ts$/, 'effect-hash.ts'],
  [/\/@noble\/curves\/ed25519\.js$/, 'ed25519.ts'],
];

const standIns: Plugin = {
  name: 'stand-ins',
  enforce: 'pre',
  async resolveId(source, importer) {
    const id = (await this.resolve(source, importer))?.id ?? '';
    const name = STAND_INS.find(([pattern]) => pattern.test(id))?.[1];
    if (!name) return undefined;
    const standIn = `${HARNESS}/stand-ins/${name}`;
    // A stand-in may use the module that it replaces.
    return standIn === importer ? undefined : standIn;
  },
};

function patching(patches: Patch[]): Plugin {
  const unused = new Set(patches);
  return {
    name: 'patches',
    enforce: 'pre',
    transform(source, id) {
      // Bundling changes `import.meta.url`, so inline the original, which modules use to locate their files.
      let code = source.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(id).href));
      for (const patch of patches.filter(({ file }) => file === normalizePath(relative(ROOT, id)))) {
        const parts = code.split(patch.from);
        if (parts.length !== 2) continue;
        code = parts.join(patch.to);
        unused.delete(patch);
      }
      return code;
    },
    buildEnd(error) {
      const [patch] = unused;
      if (patch && !error) this.error(`${patch.file} does not have this text exactly once: ${patch.from}`);
    },
  };
}

/** Writes the bundle into `folder`, and returns its path. */
export async function bundleWorker(folder: string, patches: Patch[]): Promise<string> {
  await build({
    root: ROOT,
    configFile: false,
    publicDir: false,
    logLevel: 'silent',
    plugins: [standIns, patching(patches)],
    ssr: { noExternal: true },
    build: {
      ssr: `${HARNESS}/worker.ts`,
      outDir: folder,
      target: 'node20',
      rolldownOptions: { output: { entryFileNames: 'worker.mjs', codeSplitting: false } },
    },
  });
  return join(folder, 'worker.mjs');
}

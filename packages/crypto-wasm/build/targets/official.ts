// The published entry point instantiates the module with a top-level await, which stops a service worker from
// registering, and keeps one instance in module state. This wraps the same glue in a factory instead.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';

const published = new URL('../wasm/', import.meta.resolve('@penumbra-zone/wasm/keys'));

export default function official(folder: URL): void {
  const glue = readFileSync(new URL('index_bg.js', published), 'utf8');
  const names = [...glue.matchAll(/^export (?:function|class) (\w+)/gm)].map(match => match[1]);
  writeFileSync(
    new URL('official-bindings.js', folder),
    `export function createBindings() {\n${glue.replace(/^export /gm, '')}\nreturn { ${names.join(', ')} };\n}\n`,
  );
  writeFileSync(
    new URL('official-bindings.d.ts', folder),
    `export type Official = typeof import('./official-api.js');
export function createBindings(): Official & { __wbg_set_wasm(exports: WebAssembly.Exports): void };\n`,
  );
  copyFileSync(new URL('index.d.ts', published), new URL('official-api.d.ts', folder));
  copyFileSync(new URL('index_bg.wasm', published), new URL('official.wasm', folder));
}

import react from '@vitejs/plugin-react';
import { build, type Rolldown } from 'vite';

/** Builds a page in memory, and returns its files by path. By default the page is the demo dapp. */
export async function buildPage(root = import.meta.dirname): Promise<Record<string, string>> {
  const { output } = (await build({
    configFile: false,
    root,
    logLevel: 'error',
    plugins: [react()],
    resolve: { tsconfigPaths: true },
    build: { write: false, reportCompressedSize: false },
  })) as Rolldown.RolldownOutput;
  const textOf = (source: string | Uint8Array) => Buffer.from(source).toString();
  return Object.fromEntries(
    output.map(file => [`/${file.fileName}`, file.type === 'chunk' ? file.code : textOf(file.source)]),
  );
}

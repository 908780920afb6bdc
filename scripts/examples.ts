import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes each example in docs/dapps.md to the file that its first line names, and gives the names. */
export function writeExamples(folder: string): string[] {
  const page = readFileSync(new URL('../docs/dapps.md', import.meta.url), 'utf8');
  return Array.from(page.matchAll(/^```tsx?\n(.*?)^```$/gms), ([, code = '']) => {
    const name = /^\/\/ (\S+\.tsx?)\n/.exec(code)?.[1];
    if (!name) throw new Error(`An example in docs/dapps.md names no file, so no test runs it:\n${code}`);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code);
    return name;
  });
}

/** The shop in docs/daemon.md. */
export const shopExample = (): string =>
  /^```js\n(.*?)^```$/ms.exec(readFileSync(new URL('../docs/daemon.md', import.meta.url), 'utf8'))![1]!;

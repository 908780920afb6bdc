import { unzipSync } from 'fflate';
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { filesIn, zipOf } from './zip.ts';

const zipFolder = folder => zipOf(filesIn(folder));

function folderOf(names, time, mode) {
  const folder = mkdtempSync(join(tmpdir(), 'gloam-zip-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), name, { mode });
    utimesSync(join(folder, name), time, time);
  }
  return folder;
}

it("gives the same bytes whatever the files' order, times and modes", () => {
  const names = ['assets/a.js', 'manifest.json', 'src/b/c.js'];
  const zip = zipFolder(folderOf(names, 1e9, 0o644));
  expect(zipFolder(folderOf(names.toReversed(), 2e9, 0o700))).toEqual(zip);
  const files = Object.entries(unzipSync(zip)).map(([name, bytes]) => [name, Buffer.from(bytes).toString()]);
  expect(files).toEqual(names.map(name => [name, name]));
});

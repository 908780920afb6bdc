// `npm run package`: zips the built extension for each browser's store and for loading unpacked, and prints each zip's
// SHA-256 and name.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import manifest from '../manifest.json' with { type: 'json' };
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { filesIn, forChromeStore, zipOf } from './zip.ts';

const chrome = filesIn(EXTENSION_FOLDER);
const packages = {
  '-firefox': filesIn(`${EXTENSION_FOLDER}-firefox`),
  '-chrome-store': forChromeStore(chrome),
  '': chrome,
};

for (const [suffix, files] of Object.entries(packages)) {
  const name = `gloam-${manifest.version}${suffix}.zip`;
  const zip = zipOf(files);
  writeFileSync(name, zip);
  console.log(`${createHash('sha256').update(zip).digest('hex')}  ${name}`);
}

// `npm run package`: zips the built extension, and prints the zip's SHA-256 and name.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import manifest from '../manifest.json' with { type: 'json' };
import { EXTENSION_FOLDER } from '@gloam/testkit/browser';
import { zipFolder } from './zip.ts';

const [name, zip] = [`gloam-${manifest.version}.zip`, zipFolder(EXTENSION_FOLDER)];
writeFileSync(name, zip);
console.log(`${createHash('sha256').update(zip).digest('hex')}  ${name}`);

// Copies the ceremony's proving keys into generated/, and extracts the verifying key from the front of each, so that
// verifying reads kilobytes and not megabytes.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { CIRCUITS } from '../../src/groth16/circuits.ts';
import { parseProvingKey } from '../../src/groth16/key-format.ts';

const index = new URL(import.meta.resolve('@penumbra-zone/keys'));

export default function keys(folder: URL): void {
  const files = JSON.parse(readFileSync(index, 'utf8')) as Record<string, string>;
  mkdirSync(new URL('keys/', folder), { recursive: true });
  const room: Record<string, number> = {};
  const verifyingKeys = CIRCUITS.map(circuit => {
    const key = readFileSync(new URL(`keys/${files[circuit]}`, index));
    writeFileSync(new URL(`keys/${circuit}.bin`, folder), key);
    const { verifyingKeyLength, bG1 } = parseProvingKey(key);
    room[circuit] = key.length + bG1.length;
    return [circuit, key.toString('base64', 0, verifyingKeyLength)];
  });
  // The size of the buffer that key-cache.ts allocates for each key.
  writeFileSync(new URL('key-room.json', folder), JSON.stringify(room));
  writeFileSync(new URL('verifying-keys.json', folder), JSON.stringify(Object.fromEntries(verifyingKeys)));
}

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

const folder = fileURLToPath(new URL('../../shared/vectors/', import.meta.url));
const readJson = path => JSON.parse(readFileSync(path, 'utf8'));

/** Whether the public test data is beside the checkout. Tests that need it skip without it, except under CI. */
export const haveVectors = existsSync(folder);
if (!haveVectors && process.env.CI) throw new Error('Under CI the public vectors must be in ../shared/vectors.');
if (!haveVectors) console.warn('Skipping the tests that need public vectors: ../shared/vectors is absent.');

/** The protocol's test wallet, and plans with their effect hashes. */
export const signingVectors = () => readJson(join(folder, 'signing.json'));

/** Every command and reply of a run of the Ledger's Penumbra app, under its emulator. */
export const ledgerVectors = () => readJson(join(folder, 'ledger.json'));

/** By name: a trusted header, and then blocks with their verdicts. */
export const lightClientVectors = () =>
  JSON.parse(gunzipSync(readFileSync(join(folder, 'light-client.json.gz'))).toString());

/** What pcli found for each wallet of the recorded chain. */
export function recordedWallets() {
  const wallets = process.env.GLOAM_RECORDED_WALLETS ?? join(folder, 'chain/wallets');
  if (!haveVectors) return [];
  return readdirSync(wallets)
    .filter(file => file.endsWith('.json'))
    .map(file => ({ name: basename(file, '.json'), ...readJson(join(wallets, file)) }));
}

/** The bytes of every message that the recorded node gave in reply to one method of a service. */
export function recordedReplies(service, method) {
  const replies = JSON.parse(gunzipSync(readFileSync(join(folder, 'chain/replies.json.gz'))).toString());
  return Object.values(replies[`/${service.typeName}/${method}`])
    .flatMap(reply => reply.messages)
    .map(message => new Uint8Array(Buffer.from(message, 'base64')));
}

/** Serves the recorded chain over gRPC-web on loopback. */
export async function startReplay() {
  const server = spawn(process.execPath, [join(folder, 'chain/serve.mjs')], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await once(server.stdout, 'data');
  return { url: line.toString().trim(), stop: () => void server.kill() };
}

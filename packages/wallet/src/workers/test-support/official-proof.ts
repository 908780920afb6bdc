// The unmodified module takes minutes for what is always the same answer. So its answers are kept, under a hash of the
// module, the key and the request, and it runs again whenever one of those changes. Delete the file to make it run.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { readProvingKey } from '@gloam/crypto-wasm/proving';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

const FILE = new URL('official-proofs.json', import.meta.url);
const MODULE = new URL('../../../../crypto-wasm/generated/official.wasm', import.meta.url);
const kept = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : {};

export async function officialProof(pool, circuit, { plan, fullViewingKey, witness }) {
  const request = {
    plan: plan.toBinary(),
    actionPlan: plan.actions[0].toBinary(),
    fullViewingKey: fullViewingKey.toBinary(),
    witness: witness.toBinary(),
  };
  const parts = [readFileSync(MODULE), await readProvingKey(circuit), ...Object.values(request)];
  const inputs = parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
  if (kept[circuit]?.inputs !== inputs) {
    const action = Buffer.from(await pool.run('proveUnmodified', { circuit, ...request })).toString('base64');
    kept[circuit] = { inputs, action };
    writeFileSync(FILE, `${JSON.stringify(Object.fromEntries(Object.entries(kept).sort()), null, 2)}\n`);
  }
  return Action.fromBinary(Buffer.from(kept[circuit].action, 'base64'));
}

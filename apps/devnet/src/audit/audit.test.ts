import { describe, expect, it, onTestFinished } from 'vitest';
import { startDevnet } from '../server.ts';
import { anchorAt } from '../state/slots.ts';
import { put, rootOf } from '../state/jmt.ts';
import { proveUpdate } from '../state/update-proof.ts';
import { collect } from '../test-support/clients.ts';
import { auditRecords, fetchRecords } from './audit.ts';

async function start() {
  const devnet = await startDevnet({ blockTimeMs: 0 });
  onTestFinished(devnet.stop);
  devnet.produceBlocks(2);
  return devnet;
}

describe('the audit', () => {
  it.each([
    ['anchor', /anchor that the node serves/],
    ['compact-block', /notes do not lead to the anchor/],
  ])('catches a node that lies in its %s', async (lie, reason) => {
    const devnet = await start();
    expect(await auditRecords(fetchRecords(devnet.url))).toMatchObject({ blocks: 3 });
    devnet.lie(lie);
    await expect(auditRecords(fetchRecords(devnet.url))).rejects.toThrow(reason);
  });

  it.each([
    ['rewrites', Uint8Array.of(1)],
    ['deletes', undefined],
  ])('refuses a block that %s an old anchor, though its proofs hold', async (_, value) => {
    const [genesis, first] = await collect(fetchRecords((await start()).url));
    const before = genesis.updates.reduce((tree, write) => put(tree, write.key, write.value), undefined);
    const { tree, updates } = proveUpdate(before, [...first.updates, { key: anchorAt(0n).key, value }]);
    first.next.header.appHash = rootOf(tree);
    await expect(auditRecords([genesis, { ...first, updates }])).rejects.toThrow(/Block 1 .* changes or deletes/);
  });
});

// The tests that need proofs share this file, so that each proof is made once.
import { Code } from '@connectrpc/connect';
import { assetIdOf, decryptNote, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { fromAmount } from '@gloam/protocol';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { TEST_ACCOUNTS } from './accounts.ts';
import { auditRecords, fetchRecords } from './audit/audit.ts';
import { defaultGenesis } from './genesis.ts';
import { startDevnet } from './server.ts';
import { clientsOf, collect } from './test-support/clients.ts';
import { createKit, PAYMENT } from './test-support/kit.ts';
import { TAMPERINGS } from './test-support/tamperings.ts';

async function start(genesis) {
  const devnet = await startDevnet({ genesis, blockTimeMs: 0 });
  const clients = clientsOf(devnet.url);
  devnet.produceBlocks();
  return {
    ...devnet,
    ...clients,
    send: sent => clients.tendermint.broadcastTxSync({ params: sent.toBinary?.() ?? sent }),
    nextBlock: async () => (await clients.blocks.compactBlock({ height: devnet.produceBlocks() })).compactBlock,
  };
}

/** A devnet at height 2 for one test. */
async function fresh(genesis) {
  const node = await start(genesis);
  onTestFinished(node.stop);
  return node;
}

const ACCEPTED = { code: 0n, log: '' };
const rejected = reason => ({ code: 1n, log: expect.stringMatching(reason) });

let shared, kit;

beforeAll(async () => {
  shared = await start();
  kit = await createKit(shared.url);
}, 300_000);

afterAll(() => shared.stop());

const changed = edit => {
  const transaction = kit.payment.clone();
  edit(transaction.body);
  return kit.resign(transaction);
};

describe('a payment', () => {
  it('reaches its recipient in the next block, and can be found by its id and its height', async () => {
    const node = await fresh();
    const bytes = kit.payment.toBinary();
    const hash = sha256(bytes);
    expect(await node.send(bytes)).toMatchObject({ ...ACCEPTED, hash });
    await expect(node.tendermint.getTx({ hash })).rejects.toMatchObject({ code: Code.Unavailable });

    const { height, statePayloads, nullifiers } = await node.nextBlock();
    const key = parseViewingKey(await fullViewingKeyOf(TEST_ACCOUNTS[1].phrase));
    const received = statePayloads.map(({ statePayload }) => decryptNote(key, statePayload.value.note));
    expect(received.map(note => note && fromAmount(note.value.amount))).toEqual([PAYMENT.amount, undefined]);
    expect(statePayloads.map(({ source }) => source.toJson())).toEqual([{ transaction: {} }, { transaction: {} }]);
    expect(nullifiers).toEqual([kit.payment.body.actions[0].action.value.body.nullifier]);

    expect(await node.tendermint.getTx({ hash })).toMatchObject({ height, tx: bytes });
    expect((await node.app.transactionsByHeight({ blockHeight: height })).transactions).toEqual([kit.payment]);
    expect((await node.tendermint.getBlockByHeight({ height })).block.data.txs).toEqual([bytes]);
  });

  it('is accepted when signed again unchanged, as the tamperings are', async () => {
    const node = await fresh();
    expect(await node.send(kit.resign(kit.payment))).toMatchObject(ACCEPTED);
  });

  it('may pay its fee in the second fee asset, which the block lists as an unfilled swap', async () => {
    const node = await fresh();
    expect(await node.send(await kit.secondAssetFee())).toMatchObject(ACCEPTED);
    const [{ tradingPair, delta1, unfilled1 }] = (await node.nextBlock()).swapOutputs;
    expect([tradingPair.asset1.inner, fromAmount(delta1), fromAmount(unfilled1)]).toEqual([
      assetIdOf('ugm'),
      300_000_000n,
      300_000_000n,
    ]);
  });

  it('gets no verdict from an asynchronous broadcast, and is committed only if valid', async () => {
    const node = await fresh();
    for (const params of [await TAMPERINGS[0].build(kit), kit.payment.toBinary()]) {
      expect(await node.tendermint.broadcastTxAsync({ params })).toMatchObject({ ...ACCEPTED, hash: sha256(params) });
    }
    const { height } = await vi.waitUntil(async () => {
      const block = await node.nextBlock();
      return block.nullifiers.length > 0 && block;
    }, 30_000);
    expect((await node.app.transactionsByHeight({ blockHeight: height })).transactions).toEqual([kit.payment]);
  });

  it('keeps its id when sent with an unknown field and the fee asset spelt out', async () => {
    const node = await fresh();
    const loose = kit.payment.clone();
    loose.body.transactionParameters.fee.assetId = new AssetId({ altBaseDenom: 'upenumbra' });
    expect(await node.send(concatBytes(loose.toBinary(), Uint8Array.of(0x78, 1)))).toMatchObject(ACCEPTED);
    await node.nextBlock();
    expect((await node.send(kit.conflicting)).log).toContain(
      `spent in "${bytesToHex(sha256(kit.payment.toBinary()))}"`,
    );
  });
});

describe('a tampered transaction', () => {
  it.each(TAMPERINGS.map(tampering => [tampering.name, tampering]))(
    'is rejected for %s',
    async (_, { build, reason }) => {
      expect(await shared.send(await build(kit))).toMatchObject(rejected(reason));
    },
  );

  it('is rejected for a nullifier outside the field', async () => {
    const transaction = changed(body => body.actions[0].action.value.body.nullifier.inner.fill(0xff));
    expect(await shared.send(transaction)).toMatchObject(rejected(/malformed nullifier/));
  });

  it('leaves nothing behind, even when it fails after its first action ran', async () => {
    const node = await fresh();
    expect(
      await node.send(await TAMPERINGS.find(({ name }) => name === 'one note spent twice').build(kit)),
    ).toMatchObject({ code: 1n });
    expect((await node.nextBlock()).nullifiers).toEqual([]);
    expect(await node.send(kit.payment)).toMatchObject(ACCEPTED);
  });
});

describe('the mempool', () => {
  it('admits two spends of one note, commits the first, and then rejects the second', async () => {
    const node = await fresh();
    expect([await node.send(kit.payment), await node.send(kit.conflicting)]).toMatchObject([ACCEPTED, ACCEPTED]);
    const { height, nullifiers } = await node.nextBlock();
    expect(nullifiers).toHaveLength(1);
    expect((await node.app.transactionsByHeight({ blockHeight: height })).transactions).toEqual([kit.payment]);
    expect(await node.send(kit.conflicting)).toMatchObject(rejected(/already spent/));
  });

  it('drops the whole of a transaction whose spend fails after its outputs were added', async () => {
    const node = await fresh();
    expect([await node.send(kit.conflicting), await node.send(changed(body => body.actions.reverse()))]).toMatchObject([
      ACCEPTED,
      ACCEPTED,
    ]);
    expect((await node.nextBlock()).statePayloads).toEqual([]);
  });

  it('answers `unavailable` to a transaction sent twice, before and after its block', async () => {
    const node = await fresh();
    await node.send(kit.payment);
    const refusal = { code: Code.Unavailable, rawMessage: expect.stringContaining('already exists in cache') };
    await expect(node.send(kit.payment)).rejects.toMatchObject(refusal);
    await node.nextBlock();
    await expect(node.send(kit.payment)).rejects.toMatchObject(refusal);
  });

  it('answers `unavailable` to a transaction one byte over 96 KiB', async () => {
    expect(await shared.send(new Uint8Array(98_304))).toMatchObject(rejected(/^decoding/));
    await expect(shared.send(new Uint8Array(98_305))).rejects.toMatchObject({
      code: Code.Unavailable,
      rawMessage: expect.stringContaining('too large'),
    });
  });

  it('commits a transaction in the block of its expiry, but not in the one after', async () => {
    const node = await fresh();
    const expiring = height => changed(body => (body.transactionParameters.expiryHeight = height));
    expect(await node.send(expiring(2n))).toMatchObject(ACCEPTED);
    expect(await node.nextBlock()).toMatchObject({ height: 3n, nullifiers: [] });
    expect(await node.send(expiring(4n))).toMatchObject(ACCEPTED);
    expect((await node.nextBlock()).nullifiers).toHaveLength(1);
  });

  it('takes clues of the old precision only during the grace period', async () => {
    const genesis = defaultGenesis();
    genesis.shieldedPoolContent.shieldedPoolParams.fmdMetaParams.fixedPrecisionBits = 2;
    const node = await fresh(genesis);
    const withPrecision = (bits, expiryHeight) =>
      changed(({ detectionData, transactionParameters }) => {
        for (const clue of detectionData.fmdClues) clue.inner[64] = bits;
        transactionParameters.expiryHeight = expiryHeight;
      });
    expect(node.produceBlocks(14)).toBe(16n);
    expect(await node.send(withPrecision(0, 16n))).toMatchObject(ACCEPTED);
    node.produceBlocks();
    expect(await node.send(withPrecision(0, 0n))).toMatchObject(rejected(/clue precision/));
    expect(await node.send(withPrecision(2, 0n))).toMatchObject(ACCEPTED);
  });
});

describe('the audit of a chain with a payment', () => {
  let records;

  beforeAll(async () => {
    const node = await start();
    await node.send(kit.payment);
    node.produceBlocks(20);
    records = await collect(fetchRecords(node.url));
    await node.stop();
  });

  const withBlock3 = edit => {
    const { updates, compact, anchor, next } = records[3];
    const copy = {
      updates: structuredClone(updates),
      compact: compact.clone(),
      anchor,
      next: { ...next, header: next.header.clone() },
    };
    edit(copy);
    return auditRecords(records.with(3, copy));
  };

  it('passes, through the end of an epoch', async () => {
    expect(await auditRecords(records)).toMatchObject({ blocks: 22, appHash: records.at(-1).next.header.appHash });
  });

  it.each([
    ['a write is left out', record => record.updates.pop(), /do not lead to the new root/],
    ['a value is changed', record => record.updates.at(-1).value.fill(7), /do not lead to the new root/],
    ['the app hash is changed', record => record.next.header.appHash.fill(7), /do not lead to the new root/],
    ['a header is from another chain', record => record.next.header.lastBlockId.hash.fill(7), /does not follow/],
    ['a transaction is slipped in', record => (record.next.transactions = [Uint8Array.of(1)]), /transactions/],
    ['a nullifier is hidden', record => record.compact.nullifiers.pop(), /nullifiers are not those in the state/],
    ['a note is hidden', record => record.compact.statePayloads.pop(), /roots do not match its notes/],
  ])('names the block where %s', async (_, edit, reason) => {
    await expect(withBlock3(edit)).rejects.toThrow(new RegExp(`^Block 3 fails the audit.*${reason.source}`));
  });
});

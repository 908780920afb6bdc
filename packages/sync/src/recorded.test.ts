import { fromAmount, rootOf, treeFromBytes, witness } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { haveVectors, recordedWallets, startReplay } from '../../../test-support/vectors.ts';
import { rootOfProof } from '@gloam/protocol/test-support/naive-tree';
import { createNodeClient } from '@gloam/node';
import { createWallet } from './test-support/wallet.ts';

const base64 = ({ inner }) => Buffer.from(inner).toString('base64');
const sorted = (items, key) => items.toSorted((a, b) => a[key].localeCompare(b[key]));

describe.skipIf(!haveVectors)('sync on the recorded chain', () => {
  let replay, node, chainId, tip;
  beforeAll(async () => {
    replay = await startReplay();
    node = createNodeClient(replay.url);
    chainId = (await node.app.appParameters({})).appParameters.chainId;
    tip = Number((await node.tendermint.getStatus({})).syncInfo.latestBlockHeight);
  });
  afterAll(() => replay.stop());

  it.each(recordedWallets())("finds what pcli found for $name, and ends on the chain's anchor", async expected => {
    const { database, ...wallet } = await createWallet(expected.seedPhrase, chainId);
    wallet.sync(replay.url, { timing: { staleMs: 1000 } });
    await wallet.reach(tip);

    const notes = await database.all(tables.notes);
    const found = notes.map(record => ({
      commitment: base64(record.noteCommitment),
      nullifier: base64(record.nullifier),
      position: String(record.position),
      account: record.addressIndex.account,
      assetId: base64(record.note.value.assetId),
      amount: String(fromAmount(record.note.value.amount)),
      source: record.source.source.case,
      heightCreated: Number(record.heightCreated),
      heightSpent: Number(record.heightSpent) || null,
    }));
    const pcli = expected.notes.map(note => ({ ...note, heightSpent: note.heightSpent ?? null }));
    expect(sorted(found, 'commitment')).toEqual(sorted(pcli, 'commitment'));

    const denoms = new Map(
      (await database.all(tables.assets)).map(asset => [base64(asset.penumbraAssetId), asset.base]),
    );
    for (const { assetId, denom } of expected.balances) expect(denoms.get(assetId)).toBe(denom);
    expect(found.filter(note => !denoms.has(note.assetId))).toEqual([]);

    const swaps = (await database.all(tables.swaps)).map(swap => ({
      commitment: base64(swap.swapCommitment),
      heightClaimed: Number(swap.heightClaimed) || null,
    }));
    const pcliSwaps = expected.swaps.map(swap => ({ ...swap, heightClaimed: swap.heightClaimed ?? null }));
    expect(sorted(swaps, 'commitment')).toEqual(sorted(pcliSwaps, 'commitment'));

    // pcli leaves out those that relay a deposit or a refund. Every other transaction is the same.
    const transactions = await database.all(tables.transactions);
    const heights = new Map(transactions.map(({ id, height }) => [tables.idOf(id), Number(height)]));
    for (const { id, height } of expected.transactions) expect(heights.get(id)).toBe(height);
    const relayedAt = found.filter(note => note.source === 'ics20Transfer').map(note => note.heightCreated);
    for (const [id, height] of heights) {
      expect(expected.transactions.some(known => known.id === id) || relayedAt.includes(height)).toBe(true);
    }
    expect([...heights.values()]).toEqual(expect.arrayContaining(relayedAt));
    for (const { source, heightCreated } of notes.filter(note => note.source.source.case === 'transaction')) {
      expect(heights.get(tables.idOf({ inner: source.source.value.id }))).toBe(Number(heightCreated));
    }

    const { anchor } = await node.sct.anchorByHeight({ height: BigInt(tip) });
    const tree = treeFromBytes(await database.get(tables.tree));
    expect(rootOf(tree)).toEqual(anchor.inner);
    for (const { position, heightSpent, note } of notes) {
      const isKept = !heightSpent || denoms.get(base64(note.value.assetId)).startsWith('udelegation_');
      const proof = witness(tree, position);
      expect(proof && rootOfProof(proof)).toEqual(isKept ? anchor.inner : undefined);
    }

    for (const epoch of await database.all(tables.epochs)) {
      expect(epoch).toEqual((await node.sct.epochByHeight({ height: epoch.startHeight })).epoch);
    }
    const prices = await database.all(tables.gasPrices);
    expect(prices.map(price => price.blockSpacePrice)).toContain(
      (await node.fee.currentGasPrices({})).gasPrices.blockSpacePrice,
    );
    expect(new Set(prices.map(price => tables.idOf(price.assetId))).size).toBe(2);

    // The chain stands still, so no header holds the app hash that its proofs lead to.
    expect(await wallet.until(status => status.rootCheck !== 'pending')).toMatchObject({
      state: 'node_stale',
      rootCheck: 'unproven',
    });
    expect(wallet.statuses.filter(status => status.state === 'synced')).toEqual([]);
    expect(wallet.statuses.some(status => status.genesis?.total > 0)).toBe(true);
  });

  it("starts a new wallet from the real node's frontier, in the node's epoch, with nothing to scan", async () => {
    const { database, ...wallet } = await createWallet(recordedWallets()[0].seedPhrase, chainId);
    wallet.sync(replay.url, { start: 'frontier', birthday: tip });
    await wallet.reach(tip);
    const { anchor } = await node.sct.anchorByHeight({ height: BigInt(tip) });
    expect(rootOf(treeFromBytes(await database.get(tables.tree)))).toEqual(anchor.inner);
    expect(await database.all(tables.epochs)).toEqual([(await node.sct.epochByHeight({ height: BigInt(tip) })).epoch]);
    expect(await database.get(tables.fmdParameters)).toMatchObject({ precisionBits: 0 });
  });

  it.each(['frontier', 'genesis'])('misses no payment from the birthday on, starting at the %s', async start => {
    const { seedPhrase, notes } = recordedWallets()[0];
    const paidAt = notes.filter(note => note.source === 'transaction').map(note => note.heightCreated);
    // A wallet that starts at the frontier was made after the block of its birthday, so that block cannot pay it.
    const birthday = Math.max(...paidAt) - (start === 'frontier' ? 1 : 0);
    const wallet = await createWallet(seedPhrase, chainId);
    wallet.sync(replay.url, { start, birthday });
    await wallet.reach(tip);
    expect((await wallet.database.all(tables.notes)).map(record => base64(record.nullifier)).sort()).toEqual(
      notes.flatMap(note => (note.heightCreated >= birthday ? note.nullifier : [])).sort(),
    );
  });

  it('refuses a node on another chain, and stores nothing from it', async () => {
    const wallet = await createWallet(recordedWallets()[0].seedPhrase, 'penumbra-1');
    wallet.sync(replay.url);
    await wallet.pass('wrong_chain');
    expect(await wallet.database.get(tables.appParameters)).toBeUndefined();
    expect(await wallet.database.get(tables.height)).toBeUndefined();
  });
});

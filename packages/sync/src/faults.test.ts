import { addressAt, encryptNote } from '@gloam/crypto-wasm';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { HISTORY_TIP as TIP } from '@gloam/devnet/test-support/history';
import { tables } from '@gloam/storage';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { StatePayload } from '@penumbra-zone/protobuf/penumbra/core/component/compact_block/v1/compact_block_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { trialDecrypt } from '@gloam/crypto-wasm/trial-decrypt';
import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { frame, trailer } from '../../../test-support/grpc-web.ts';

import { chainOf, loadRecording } from './test-support/faulty-node.ts';
import { createWallet, startFaultyNode } from './test-support/wallet.ts';

const [{ phrase }] = TEST_ACCOUNTS;

describe('sync under faults', () => {
  let recording, honest, undisturbed;
  beforeAll(async () => {
    recording = await loadRecording();
    honest = chainOf(recording.blocks);
  });

  const newWallet = () => createWallet(phrase, recording.parameters.chainId);
  const setUp = async (chain = honest, tip = TIP) => [await newWallet(), await startFaultyNode(recording, chain, tip)];

  async function expectUndisturbed(wallet) {
    await wallet.reach(TIP);
    await wallet.stop();
    if (!undisturbed) {
      const [twin, node] = await setUp();
      twin.sync(node.url);
      await twin.reach(TIP);
      await twin.stop();
      undisturbed = await twin.contents();
    }
    expect(await wallet.contents()).toEqual(undisturbed);
    for (const { state, height, tip } of wallet.statuses) if (state === 'synced') expect(height).toBe(tip);
  }

  /** The honest blocks, with a payment to the wallet that never happened. */
  function withForgedPayment({ viewingKey }, height) {
    const blocks = honest.blocks.map(block => block.clone());
    const value = { amount: { lo: 10n ** 12n }, assetId: { altBaseDenom: 'upenumbra' } };
    const note = new Note({ value, address: addressAt(viewingKey, new AddressIndex()), rseed: new Uint8Array(32) });
    const source = { source: { case: 'fundingStreamReward', value: {} } };
    blocks[height].statePayloads.push(
      new StatePayload({ source, statePayload: { case: 'note', value: { note: encryptNote(note) } } }),
    );
    return blocks;
  }
  const holdsForgery = async ({ database }) =>
    (await database.all(tables.notes)).some(({ note }) => !note.rseed.some(Boolean));

  const end = (response, frames) => response.end(Buffer.concat([...frames, trailer()]));
  const STREAM_FAULTS = {
    'is cut at any byte': (frames, response, at) => {
      const body = Buffer.concat(frames);
      response.write(body.subarray(0, Math.floor(at * body.length)), () => response.destroy());
    },
    stalls: (frames, response, at) => response.write(Buffer.concat(frames.slice(0, at * frames.length))),
    'ends cleanly below the tip': (frames, response, at) => end(response, frames.slice(0, at * frames.length)),
    'skips a block': (frames, response, at) => end(response, frames.toSpliced(at * frames.length, 1)),
    'repeats blocks': (frames, response, at) => end(response, [...frames.slice(0, at * frames.length), ...frames]),
    'is reordered': (frames, response, at) => {
      const split = at * frames.length;
      end(response, [...frames.slice(0, split), ...frames.slice(split).reverse()]);
    },
    'holds rubbish': (frames, response, at) =>
      end(response, frames.toSpliced(at * frames.length, 0, frame(0, Buffer.of(10, 99)))),
    'is refused with 429 or 502': (_frames, response, at) => response.writeHead(at < 0.5 ? 429 : 502).end('<html>'),
  };

  it.each(Object.keys(STREAM_FAULTS))('ends as an undisturbed wallet does when the stream %s', async kind => {
    const [wallet, node] = await setUp();
    const places = fc.sample(fc.integer({ min: 50, max: 950 }), 4);
    node.faults.CompactBlockRange = (frames, response, { keepAlive }) => {
      if (!places.length || keepAlive) return false;
      STREAM_FAULTS[kind](frames, response, places.pop() / 1000);
      return true;
    };
    wallet.sync(node.url, { timing: { stallMs: kind === 'stalls' ? 700 : 5000 } });
    await expectUndisturbed(wallet);
    expect(places.length).toBeLessThan(4);
  });

  it('resumes from the last committed height each time that it is stopped', async () => {
    const [wallet, node] = await setUp(honest, 0);
    for (const tip of [0, 1, 2, 99, 100, 333, 670]) {
      node.advance(tip);
      wallet.sync(node.url);
      await wallet.until(status => status.height === tip);
      await wallet.stop();
    }
    node.advance(TIP);
    node.requests.length = 0;
    wallet.sync(node.url);
    await expectUndisturbed(wallet);
    expect(node.requests.find(({ name }) => name === 'CompactBlockRange').request.startHeight).toBe(671n);
  });

  it('commits each new block with its transactions, and notices a stream that dies without a word', async () => {
    const [wallet, node] = await setUp(honest, 25);
    wallet.sync(node.url, { timing: { stallMs: 1000 } });
    await wallet.until(status => status.state === 'synced');
    const paidAt = recording.transactions.findIndex(({ transactions }) => transactions.length);
    // A slow answer gives the wallet's other commits their chance to come between the block and its transactions.
    node.faults.TransactionsByHeight = (frames, response) => setTimeout(() => end(response, frames), 500);
    node.advance(paidAt);
    await wallet.until(status => status.height === paidAt);
    expect(wallet.statuses.find(status => status.height === paidAt).missingTransactions).toBe(0);
    expect(await wallet.database.all(tables.transactions)).toHaveLength(1);

    delete node.faults.TransactionsByHeight;
    node.abandonFollowers();
    node.advance(TIP);
    await wallet.until(status => status.state !== 'synced');
    await expectUndisturbed(wallet);
  });

  it.each([
    ['returns none', (_frames, response) => end(response, [frame(0, Buffer.of())])],
    ['lacks the method', (_frames, response) => response.end(trailer(12))],
  ])('finds every note while the node %s for transactions, and fills them in after a restart', async (_name, fault) => {
    const [wallet, node] = await setUp();
    node.faults.TransactionsByHeight = fault;
    wallet.sync(node.url);
    expect((await wallet.until(status => status.state === 'synced')).missingTransactions).toBeGreaterThan(5);
    await wallet.stop();
    const notes = await wallet.database.all(tables.notes);

    wallet.sync(node.url);
    await wallet.until(status => status.state === 'synced');
    node.faults = {};
    await expectUndisturbed(wallet);
    expect(notes).toHaveLength(undisturbed.notes.length);
  });

  it('has every balance stored and checked before it asks for any history', async () => {
    const [wallet, node] = await setUp();
    let heightThen;
    node.faults.TransactionsByHeight = () => void (heightThen ??= wallet.statuses.at(-1).height ?? -1);
    wallet.sync(node.url);
    await expectUndisturbed(wallet);
    expect(heightThen).toBe(TIP - 1);
  });

  it('finds the transaction of a payload that has no source', async () => {
    const blocks = honest.blocks.map(block => block.clone());
    const stripped = blocks
      .flatMap(block => block.statePayloads)
      .filter(({ source }) => source.source.case === 'transaction');
    for (const payload of stripped) payload.source = undefined;
    expect(stripped.length).toBeGreaterThan(20);
    const [wallet, node] = await setUp({ ...honest, blocks });
    wallet.sync(node.url);
    await expectUndisturbed(wallet);
  });

  it("takes no asset's name that does not hash to its id", async () => {
    const wallet = await newWallet();
    const forged = asset => Object.assign(Metadata.fromBinary(asset), { base: 'uusdc' }).toBinary();
    const assets = recording.assets.map(({ key, value }) => ({ key, value: forged(value) }));
    const node = await startFaultyNode({ ...recording, assets }, honest, 5);
    wallet.sync(node.url);
    await wallet.until(status => status.state === 'synced');
    await vi.waitUntil(async () => (await wallet.database.get(tables.denominations))?.bases.includes('uusdc'), 10_000);
    const names = (await wallet.database.all(tables.assets)).map(asset => asset.base);
    expect(names.sort()).toEqual(['ugm', 'ugn', 'upenumbra', 'wtest_usd']);
  });

  it('names a dead node without its address, and recovers unaided', async () => {
    const [wallet, node] = await setUp();
    node.faults.GetStatus = (_frames, response) =>
      response.writeHead(200, { 'grpc-status': 14, 'grpc-message': node.url }).end();
    wallet.sync(node.url);
    await wallet.pass('node_unreachable');
    node.faults = {};
    await expectUndisturbed(wallet);
    expect(JSON.stringify(wallet.statuses)).not.toContain('127.0.0.1');
  });

  it('is not synced with a node that is catching up, has halted, or is behind the wallet', async () => {
    const [wallet, node] = await setUp(honest, 20);
    node.catchingUp = true;
    wallet.sync(node.url, { timing: { staleMs: 60_000 } });
    await wallet.until(({ state, message }) => state === 'node_stale' && message.includes('catching up'));
    Object.assign(node, { catchingUp: false, time: Date.now() - 61_000 });
    await wallet.until(({ state, message }) => state === 'node_stale' && message.includes('halted'));
    expect(wallet.statuses.filter(status => status.state === 'synced')).toEqual([]);
    node.advance(21);
    await wallet.until(status => status.state === 'synced' && status.height === 21);

    await wallet.stop();
    Object.assign(node, { tip: 10, time: 0 });
    wallet.sync(node.url);
    expect(await wallet.until(status => status.state === 'node_stale')).toMatchObject({ height: 21, tip: 10 });
  });

  it('loses nothing when storage refuses writes or a worker dies', async () => {
    const [wallet, node] = await setUp();
    let commits = 0;
    let scans = 0;
    const commit = (...args) =>
      [3, 4, 7].includes(++commits) ? Promise.reject(new Error('quota')) : wallet.database.commit(...args);
    wallet.sync(node.url, {
      database: { ...wallet.database, commit },
      trialDecrypt: (key, records) => (++scans === 1 ? Promise.reject(new Error('died')) : trialDecrypt(key, records)),
    });
    await expectUndisturbed(wallet);
    expect(wallet.statuses.map(status => status.state)).toEqual(expect.arrayContaining(['storage_failed', 'failed']));
  });

  it('asks for the same blocks whether payloads are ours, malformed or foreign, and counts a repeated note once', async () => {
    const owner = await newWallet();
    const blocks = withForgedPayment(owner, 10).slice(0, 60);
    const [payment] = blocks[10].statePayloads;
    const changes = [
      () => {},
      note => (note.ephemeralKey = new Uint8Array(32).fill(255)),
      note => (note.ephemeralKey = new Uint8Array(5)),
      note => (note.encryptedNote = undefined),
      note => (note.noteCommitment.inner = new Uint8Array(32)),
    ];
    for (const change of changes) {
      blocks[11].statePayloads.push(payment.clone());
      change(blocks[11].statePayloads.at(-1).statePayload.value.note);
    }
    const chain = chainOf(blocks);

    const seen = [];
    for (const wallet of [owner, await createWallet(`${'abandon '.repeat(11)}about`, recording.parameters.chainId)]) {
      const node = await startFaultyNode(recording, chain);
      wallet.sync(node.url);
      await wallet.reach(59);
      seen.push(node.requests.filter(({ name }) => name === 'CompactBlockRange'));
    }
    expect(seen[0]).toEqual(seen[1]);
    const forged = (await owner.database.all(tables.notes)).filter(({ note }) => !note.rseed.some(Boolean));
    expect(forged.map(record => record.heightCreated)).toEqual([10n]);
  });

  describe('with a node that lies', () => {
    it('never commits a payment that the anchor does not hold, asks less and less often, and recovers', async () => {
      const [wallet, node] = await setUp();
      node.chain = { ...honest, blocks: withForgedPayment(wallet, 150) };
      wallet.sync(node.url);
      await wallet.pass('tree_mismatch');
      await new Promise(resolve => setTimeout(resolve, 1500));
      // The waits are 20, 80, 320 and 1,280 ms.
      expect(node.count('CompactBlockRange')).toBeLessThanOrEqual(5);
      expect(await holdsForgery(wallet)).toBe(false);
      expect(await wallet.database.get(tables.height)).toBe(99n);
      expect(wallet.statuses.filter(status => status.state === 'synced')).toEqual([]);

      node.chain = honest;
      await expectUndisturbed(wallet);
    });

    it('undoes notes, spends, swaps, transactions and the tree back to the last proven root', async () => {
      const [wallet, node] = await setUp(honest, 60);
      wallet.sync(node.url, { timing: { proofMs: 60_000, pollMs: 200 } });
      await wallet.reach(60);
      const proven = await wallet.contents();
      await vi.waitFor(() => expect(node.requests.some(({ request }) => request.proof)).toBe(true), 10_000);
      node.advance(61);
      expect((await wallet.until(status => status.rootCheck === 'proven')).provenHeight).toBe(59);
      await wallet.stop();

      const liar = await startFaultyNode(recording, chainOf(withForgedPayment(wallet, 150)));
      liar.faults.KeyValue = (_frames, response) => response.end(trailer(12));
      wallet.sync(liar.url);
      const status = await wallet.until(status => status.state === 'synced' && status.rootCheck === 'unproven');
      expect([status.message.includes('unverified'), await holdsForgery(wallet)]).toEqual([true, true]);
      await wallet.stop();

      node.advance(TIP);
      wallet.sync(node.url, { timing: { retryMs: 60_000 } });
      await wallet.until(status => status.state === 'tree_mismatch' && status.height === 59);
      await wallet.stop();
      // A spent note's witness is dropped only once its asset has a name, so the proven tree may have more.
      const { witnessed, ...rewound } = await wallet.contents();
      expect(rewound).toEqual({ ...proven, witnessed: undefined, height: expect.anything(), root: honest.anchors[59] });
      expect([...witnessed]).toEqual(expect.arrayContaining([...proven.witnessed]));
      wallet.sync(node.url);
      await expectUndisturbed(wallet);
    });

    it('stops when the proof matches no header, and does not scan again until one does', async () => {
      const [wallet, node] = await setUp(honest, 20);
      node.appHash = new Uint8Array(32);
      node.run(15);
      wallet.sync(node.url, { timing: { pollMs: 200 } });
      await wallet.until(status => status.state === 'tree_mismatch' && status.height === undefined);
      expect(await wallet.database.all(tables.notes)).toEqual([]);
      const streams = node.count('CompactBlockRange');
      const proofs = node.count('KeyValue');
      await vi.waitFor(() => expect(node.count('KeyValue')).toBeGreaterThan(proofs + 3), 20_000);
      expect(node.count('CompactBlockRange')).toBe(streams);

      node.appHash = undefined;
      await wallet.until(status => status.rootCheck === 'proven');
      node.advance(TIP);
      await expectUndisturbed(wallet);
    });

    it('keeps a proven root against a bare denial, and gives it up for a proof of another history', async () => {
      const [wallet, node] = await setUp(honest, 100);
      const other = await startFaultyNode(recording, chainOf(withForgedPayment(wallet, 10)), 20);
      other.run(50);
      wallet.sync(other.url, { timing: { pollMs: 200 } });
      await wallet.until(status => status.rootCheck === 'proven');
      await wallet.stop();

      node.advance(other.tip + 1);
      node.faults.KeyValue = (_frames, response) => response.end(trailer(12));
      wallet.sync(node.url, { birthday: 15, timing: { pollMs: 200 } });
      await vi.waitFor(() => expect(node.count('AppParameters')).toBeGreaterThan(1), 20_000);
      expect([wallet.statuses.at(-1).state, await holdsForgery(wallet)]).toEqual(['tree_mismatch', true]);

      node.faults = {};
      node.run(50);
      await wallet.until(status => status.state === 'synced');
      node.advance(TIP);
      await expectUndisturbed(wallet);
    });

    it('starts over when the chain was begun again under the same id', async () => {
      const [wallet, node] = await setUp(honest, 5);
      const before = await startFaultyNode(recording, chainOf(withForgedPayment(wallet, 10)), 600);
      before.run(50);
      wallet.sync(before.url, { timing: { pollMs: 200 } });
      await wallet.until(status => status.rootCheck === 'proven');
      await wallet.stop();

      node.run(50);
      wallet.sync(node.url, { timing: { pollMs: 200 } });
      expect((await wallet.until(status => status.state === 'synced')).height).toBeLessThan(600);
      node.advance(TIP);
      await expectUndisturbed(wallet);
    });
  });
});

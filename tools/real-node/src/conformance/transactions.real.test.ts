import { defaultGenesis } from '@gloam/devnet/genesis';
import { createKit } from '@gloam/devnet/test-support/kit';
import { TAMPERINGS } from '@gloam/devnet/test-support/tamperings';
import { sha256 } from '@noble/hashes/sha2.js';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { mutationsOf } from './test-support/mutations.ts';
import { outcomeOf, startPair } from './test-support/pair.ts';

let pair, kit;

beforeAll(async () => {
  pair = await startPair(defaultGenesis());
  kit = await createKit(pair.real.url);
});

afterAll(() => pair?.stop());

const broadcast = (node, params) => outcomeOf(() => node.tendermint.broadcastTxSync({ params }));

/** Has the real node commit a transaction, and leaves it waiting for the devnet's block of the same height. */
async function commitOnBoth(transaction) {
  const params = transaction.toBinary();
  const hash = sha256(params);
  const admitted = await broadcast(pair.real, params);
  expect(admitted).toEqual({ hash: Buffer.from(hash).toString('base64') });
  const { height } = await vi.waitFor(() => pair.real.tendermint.getTx({ hash }), { timeout: 60_000 });

  pair.leadTo(height - 1n);
  expect(await broadcast(pair.devnet, params)).toEqual(admitted);
  return { hash, height };
}

/** The real node's words when arkworks cannot read a proof. The devnet only says that the proof does not verify. */
const UNREADABLE_PROOF = /error deserializing compressed proof|the input buffer contained|the call expects empty flags/;

/**
 * Sends bytes that both nodes must refuse, and asserts that they do so alike. The real log may go on where the
 * devnet's ends, with the innermost cause in the words of a Rust library.
 */
async function expectSameRefusal(params) {
  pair.leadTo(await pair.realHeight());
  const [real, devnet] = await Promise.all([broadcast(pair.real, params), broadcast(pair.devnet, params)]);
  expect({ ...devnet, log: undefined }).toEqual({ ...real, log: undefined });
  if (real.error) return real;
  expect(real.code).toBe('1');
  // The real node has made more blocks by the time that the devnet is asked.
  const [ours, theirs] = [devnet, real].map(({ log }) => log.replace(/block height '\d+'/, 'block height'));
  if (UNREADABLE_PROOF.test(theirs)) expect(ours).toMatch(/check_stateless failed: .*proof did not verify$/);
  else expect(`${theirs}:`.slice(0, ours.length + 1)).toBe(`${ours}:`);
  return real;
}

describe('a tampered transaction gets the same verdict', () => {
  it.each(TAMPERINGS.map(tampering => [tampering.name, tampering]))('with %s', async (_, { build, reason }) => {
    expect((await expectSameRefusal(await build(kit))).log).toMatch(reason);
  });

  it('with any one field absent, of the wrong length, all zeros or all ones', async () => {
    // This fails only the last check, so a change that both nodes let pass spends nothing.
    const base = Transaction.fromBinary(
      await TAMPERINGS.find(({ name }) => name === 'a fee one unit short').build(kit),
    );
    // The real application panics on a nullifier outside the field, and its node stops.
    const mutations = [...mutationsOf(base, kit)].filter(({ name }) => !name.endsWith('nullifier.inner all ones'));
    expect(mutations.length).toBeGreaterThan(100);
    for (const { name, build } of mutations) {
      await expect.soft(expectSameRefusal(build()), name).resolves.toHaveProperty('log');
    }
  });

  it.each([
    ['no bytes', 0],
    ['the most bytes allowed', 96 * 1024],
    ['a byte too many', 96 * 1024 + 1],
  ])('with %s', async (_, length) => {
    await expectSameRefusal(new Uint8Array(length));
  });

  it('when it is sent again', async () => {
    const params = await TAMPERINGS[0].build(kit);
    await expectSameRefusal(params);
    await expectSameRefusal(params);
  });
});

describe.each([
  ['a payment', () => kit.payment],
  ['a fee in the second asset', () => kit.secondAssetFee()],
])('%s', (_, make) => {
  let transaction, hash, height;

  beforeAll(async () => {
    transaction = await make();
    ({ hash, height } = await commitOnBoth(transaction));
    await pair.reach(height);
  });

  it('makes the same compact block and anchor', async () => {
    const { compactBlock } = await pair.expectSame(({ blocks }) => blocks.compactBlock({ height }));
    expect(compactBlock.nullifiers).toHaveLength(1);
    await pair.expectSame(({ sct }) => sct.anchorByHeight({ height }));
    await pair.expectSame(({ sct }) => sct.sctFrontier({}));
  });

  it('is found alike by its id, with the same events', async () => {
    const found = await pair.expectSame(({ tendermint }) => tendermint.getTx({ hash }));
    expect(found.txResult.tags.length).toBeGreaterThan(0);
  });

  it('is found alike by its height', async () => {
    const found = await pair.expectSame(({ app }) => app.transactionsByHeight({ blockHeight: height }));
    expect(found.transactions).toHaveLength(1);
    await pair.expectSame(
      ({ tendermint }) => tendermint.getBlockByHeight({ height }),
      ({ block }) => [block.data, block.header.dataHash],
    );
  });

  it('leaves the same record of its nullifier', async () => {
    const prefix = 'sct/nullifier_set/';
    expect(await pair.expectSame(({ storage }) => storage.prefixValue({ prefix }))).not.toEqual([]);
  });

  it('is refused alike when it is sent again', async () => {
    expect(await expectSameRefusal(transaction.toBinary())).toHaveProperty('error', 'Unavailable');
  });
});

describe('after those', () => {
  it("another spend of the payment's note gets the same verdict", async () => {
    expect((await expectSameRefusal(kit.rival.toBinary())).log).toMatch(/already spent/);
  });

  it('a broadcast that does not wait gets the same reply', async () => {
    await pair.expectSame(({ tendermint }) => tendermint.broadcastTxAsync({ params: kit.rival.toBinary().slice(1) }));
  });

  it('the chains are the same to the end of the next epoch', async () => {
    const end = (await pair.realHeight()) + 21n;
    await pair.reach(end);
    for (const call of [
      ({ blocks }) => blocks.compactBlockRange({ endHeight: end }),
      ({ sct }) => sct.anchorByHeight({ height: end }),
    ]) {
      expect(await outcomeOf(() => call(pair.devnet))).toEqual(await outcomeOf(() => call(pair.real)));
    }
    await pair.expectSame(({ stake }) => stake.validatorInfo({}));
  });
});

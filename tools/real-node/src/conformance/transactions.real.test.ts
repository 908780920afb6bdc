import { defaultGenesis } from '@gloam/devnet';
import { createKit } from '@gloam/devnet/test-support/kit';
import { TAMPERINGS } from '@gloam/devnet/test-support/tamperings';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { mutationsOf } from './test-support/mutations.ts';
import { outcomeOf, startPair } from './test-support/pair.ts';

let pair, kit;

beforeAll(async () => {
  pair = await startPair(defaultGenesis());
  kit = await createKit(pair.real.url);
});

afterAll(() => pair?.stop());

describe('a tampered transaction gets the same verdict', () => {
  it.each(TAMPERINGS.map(tampering => [tampering.name, tampering]))('with %s', async (_, { build, reason }) => {
    expect((await pair.expectSameRefusal(await build(kit))).log).toMatch(reason);
  });

  it('with any one field absent, of the wrong length, all zeros or all ones', async () => {
    // This fails only the last check, so a change that both nodes let pass spends nothing.
    const base = Transaction.fromBinary(
      await TAMPERINGS.find(({ name }) => name === 'a fee one unit short').build(kit),
    );
    // These are left out of the comparison.
    const mutations = [...mutationsOf(base, kit)].filter(({ name }) => !/actions\.0\.body.* all ones/.test(name));
    expect(mutations.length).toBeGreaterThan(90);
    for (const { name, build } of mutations) {
      await expect.soft(pair.expectSameRefusal(build()), name).resolves.toHaveProperty('log');
    }
  });

  it.each([
    ['no bytes', 0],
    ['the most bytes allowed', 96 * 1024],
    ['a byte too many', 96 * 1024 + 1],
  ])('with %s', async (_, length) => {
    await pair.expectSameRefusal(new Uint8Array(length));
  });

  it('when it is sent again', async () => {
    const params = await TAMPERINGS[0].build(kit);
    await pair.expectSameRefusal(params);
    await pair.expectSameRefusal(params);
  });
});

describe.each([
  ['a payment', () => kit.payment],
  ['a fee in the second asset', () => kit.secondAssetFee()],
])('%s', (_, make) => {
  let transaction, hash, height;

  beforeAll(async () => {
    transaction = await make();
    ({ hash, height } = await pair.commit(transaction));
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
    expect(await pair.expectSameRefusal(transaction.toBinary())).toHaveProperty('error', 'Unavailable');
  });
});

describe('after those', () => {
  it("another spend of the payment's note gets the same verdict", async () => {
    expect((await pair.expectSameRefusal(kit.conflicting.toBinary())).log).toMatch(/already spent/);
  });

  it('a broadcast that does not wait gets the same reply', async () => {
    await pair.expectSame(({ tendermint }) =>
      tendermint.broadcastTxAsync({ params: kit.conflicting.toBinary().slice(1) }),
    );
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

import { createClient } from '@connectrpc/connect';
import { assetIdOf } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { AuctionService } from '@penumbra-zone/protobuf';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startPair } from './test-support/pair.ts';

const EPOCH = 8;
const FAR = 1_000_000n;
const [{ address }, second] = TEST_ACCOUNTS;
const identityKey = identityKeyFromBech32m(TEST_VALIDATOR.identityKey);

/** The group's generator, a valid key that is no validator's. */
const stranger = { ik: Uint8Array.of(8, ...new Uint8Array(31)) };

const DENOMS = [
  'upenumbra',
  'ugm',
  'ugn',
  'wtest_usd',
  'wtest_eth',
  'test_sat',
  'utest_atom',
  'utest_osmo',
  'cube',
  'unheard',
  'transfer/channel-0/uother',
  `udelegation_${TEST_VALIDATOR.identityKey}`,
  `uunbonding_start_at_5_${TEST_VALIDATOR.identityKey}`,
  'uvoted_on_3',
  'proposal_3_deposit',
];

/** The default genesis, with what it does not exercise: odd assets, a commission paid in notes, and finer clues. */
function demandingGenesis() {
  const allocations = [...DENOMS, 'gm', 'test_usd'].map(denom => ({ address, denom, amount: 7n }));
  const genesis = defaultGenesis({ epochDuration: EPOCH, allocations });
  genesis.stakeContent.validators[0].fundingStreams.push({ toAddress: { address: second.address, rateBps: 777 } });
  genesis.shieldedPoolContent.shieldedPoolParams.fmdMetaParams.fixedPrecisionBits = 3;
  return genesis;
}

let pair;

beforeAll(async () => {
  pair = await startPair(demandingGenesis());
  await pair.reach(BigInt(4 * EPOCH + 1));
});

afterAll(() => pair?.stop());

const each = cases =>
  it.each(Object.entries(cases))('%s', async (_, call) => {
    await pair.expectSame(call);
  });

describe('compact blocks are the same', () => {
  it('from genesis to the tip, with epoch roots and commission notes', async () => {
    const blocks = (await pair.expectSame(({ blocks }) => blocks.compactBlockRange({}))).map(
      reply => reply.compactBlock,
    );
    expect(blocks.filter(block => block.epochRoot).length).toBeGreaterThanOrEqual(4);
    expect(blocks.slice(1).flatMap(block => block.statePayloads ?? []).length).toBeGreaterThanOrEqual(3);
  });

  each({
    'for one height': ({ blocks }) => blocks.compactBlock({ height: BigInt(EPOCH - 1) }),
    'for a height beyond the tip': ({ blocks }) => blocks.compactBlock({ height: FAR }),
    'for a closed range': ({ blocks }) => blocks.compactBlockRange({ startHeight: 3n, endHeight: 9n }),
    'for a range that ends beyond the tip': ({ blocks }, tip) =>
      blocks.compactBlockRange({ startHeight: tip - 2n, endHeight: FAR }),
    'for a range that ends before it starts': ({ blocks }) =>
      blocks.compactBlockRange({ startHeight: 9n, endHeight: 3n }),
    'for a range that starts at the next block': ({ blocks }, tip) =>
      blocks.compactBlockRange({ startHeight: tip + 1n }),
    'for a range that starts beyond the next block': ({ blocks }) => blocks.compactBlockRange({ startHeight: FAR }),
  });

  /** The first replies of a stream that is kept alive, while the devnet follows the real node's blocks. */
  async function keptAlive(request, count) {
    const read = async ({ blocks }) => {
      const heights = [];
      for await (const { compactBlock } of blocks.compactBlockRange({ ...request, keepAlive: true })) {
        if (heights.push(compactBlock.height) === count) break;
      }
      return heights;
    };
    pair.leadTo(await pair.realHeight());
    const fromDevnet = read(pair.devnet);
    const real = await read(pair.real);
    await pair.reach((await pair.realHeight()) + 2n);
    expect(await fromDevnet).toEqual(real);
    return real;
  }

  it('for a stream kept alive past the tip', async () => {
    expect(await keptAlive({ startHeight: await pair.realHeight() }, 4)).toHaveLength(4);
  });

  it('for a stream kept alive past its own end', async () => {
    await keptAlive({ startHeight: 2n, endHeight: 3n }, 4);
  });

  it('for a stream kept alive that starts beyond the next block, which ends with nothing', async () => {
    expect(await keptAlive({ startHeight: FAR }, 1)).toEqual([]);
  });
});

describe('the commitment tree is the same', () => {
  it('in the anchor and the epoch of every height', async () => {
    for (let height = 0n; height <= BigInt(4 * EPOCH); height++) {
      expect(await pair.expectSame(({ sct }) => sct.anchorByHeight({ height }))).toHaveProperty('anchor.inner');
      expect(await pair.expectSame(({ sct }) => sct.epochByHeight({ height }))).toHaveProperty('epoch');
    }
  });

  it('in its frontier, at every place in an epoch', async () => {
    const places = new Set();
    while (places.size < EPOCH) {
      const { height } = await pair.expectSame(({ sct }) => sct.sctFrontier({}));
      places.add(Number(height) % EPOCH);
      await pair.reach(BigInt(height) + 1n);
    }
  });

  each({
    'for a frontier with a proof': ({ sct }) => sct.sctFrontier({ withProof: true }),
    'for an anchor beyond the tip': ({ sct }) => sct.anchorByHeight({ height: FAR }),
    "for the next block's epoch": ({ sct }, tip) => sct.epochByHeight({ height: tip + 1n }),
    'for an epoch beyond the tip': ({ sct }) => sct.epochByHeight({ height: FAR }),
    'for the time of block 0': ({ sct }) => sct.timestampByHeight({ height: 0n }),
    'for a time beyond the tip': ({ sct }) => sct.timestampByHeight({ height: FAR }),
  });
});

describe('parameters and assets are the same', () => {
  each({
    'in the app parameters': ({ app }) => app.appParameters({}),
    'in the gas prices': ({ fee }) => fee.currentGasPrices({}),
    "in an empty block's transactions": ({ app }) => app.transactionsByHeight({ blockHeight: 2n }),
    'in transactions beyond the tip': ({ app }) => app.transactionsByHeight({ blockHeight: FAR }),
  });

  it.each(DENOMS)('in the metadata of %s', async denom => {
    const assetId = { inner: assetIdOf(denom) };
    const reply = await pair.expectSame(({ shieldedPool }) => shieldedPool.assetMetadataById({ assetId }));
    expect(reply.denomMetadata.base).toBe(denom);
  });

  const metadata = assetId => node => node.shieldedPool.assetMetadataById({ assetId });
  each({
    'for an unknown asset': metadata({ inner: assetIdOf('nothing') }),
    'for an asset named by its denomination': metadata({ altBaseDenom: 'ugm' }),
    'for an asset named by a larger unit': metadata({ altBaseDenom: 'gm' }),
    'for an asset named in bech32m': metadata({ altBech32m: bech32mAssetId({ inner: assetIdOf('ugm') }) }),
    'for no asset id': metadata(undefined),
  });

  it.each([
    ['is empty', {}],
    ['is short', { inner: new Uint8Array(5) }],
    ['is outside the field', { inner: new Uint8Array(32).fill(0xff) }],
    ['is named twice', { inner: assetIdOf('ugm'), altBaseDenom: 'ugm' }],
  ])('in refusing an asset id that %s', async (_, assetId) => {
    expect(await pair.expectSame(metadata(assetId), ({ error }) => error)).toHaveProperty('error');
  });

  it.each([
    ['AssetMetadataByIds', ({ shieldedPool }) => shieldedPool.assetMetadataByIds({})],
    ['AuctionStateByIds', ({ transport }) => createClient(AuctionService, transport).auctionStateByIds({})],
  ])('in dropping the connection for %s', async (_, call) => {
    expect(await pair.expectSame(call)).toHaveProperty('message', 'fetch failed');
  });
});

describe('validators are the same', () => {
  each({
    'in the list': ({ stake }) => stake.validatorInfo({}),
    'in the list with inactive ones': ({ stake }) => stake.validatorInfo({ showInactive: true }),
    'in a penalty over a window that runs backwards': ({ stake }) =>
      stake.validatorPenalty({ identityKey, startEpochIndex: 3n, endEpochIndex: 1n }),
  });

  describe.each([
    ['the validator', identityKey],
    ['a stranger', stranger],
    ['a short key', { ik: new Uint8Array(3) }],
    ['no key', undefined],
  ])('for %s', (_, identityKey) => {
    each({
      'in its record': ({ stake }) => stake.getValidatorInfo({ identityKey }),
      'in its status': ({ stake }) => stake.validatorStatus({ identityKey }),
      'in its rate': ({ stake }) => stake.currentValidatorRate({ identityKey }),
      'in its uptime': ({ stake }) => stake.validatorUptime({ identityKey }),
      'in its penalty': ({ stake }) => stake.validatorPenalty({ identityKey, startEpochIndex: 1n, endEpochIndex: 3n }),
    });
  });
});

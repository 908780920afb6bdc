import { fromAmount, metadataOfDenom, positionDenom, positionIdOf } from '@gloam/protocol';
import { actionsOfKind } from '@gloam/protocol/portfolio';
import { put, tables } from '@gloam/storage';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { DexService } from '@penumbra-zone/protobuf';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { SpendableNoteRecord, TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { onRecordedChain } from '../test-support/recorded.ts';
import { all, base64, failureOf } from '../test-support/services.ts';

const bytesOf = text => ({ inner: new Uint8Array(Buffer.from(text, 'base64')) });
const [UM, GM, GN] = ['upenumbra', 'ugm', 'ugn'].map(altBaseDenom => ({ altBaseDenom }));
const idOf = denom => metadataOfDenom(denom).penumbraAssetId;
const byId = (a, b) => a.id.localeCompare(b.id);

describe.skipIf(!haveVectors)('trading on the recorded chain', () => {
  const chain = onRecordedChain('trader', 'earner');

  describe.each(['trader', 'earner'])('for the %s', name => {
    it("has pcli's swaps, and lists those that are unclaimed", async () => {
      const { view, pcli } = chain[name];
      for (const { commitment, heightClaimed } of pcli.swaps) {
        const { swap } = await view.swapByCommitment({ swapCommitment: bytesOf(commitment) });
        expect(Number(swap.heightClaimed)).toBe(heightClaimed ?? 0);
      }
      expect((await all(view.unclaimedSwaps({}))).map(({ swap }) => base64(swap.swapCommitment))).toEqual(
        pcli.swaps.filter(swap => !swap.heightClaimed).map(swap => swap.commitment),
      );
      expect(await all(view.latestSwaps({}))).toHaveLength(pcli.swaps.length);
    });

    it("has pcli's positions, each in its state", async () => {
      const { view, pcli } = chain[name];
      const states = { opened: State.OPENED, closed: State.CLOSED, withdrawn_0: State.WITHDRAWN };
      const found = [];
      for (const [label, state] of Object.entries(states)) {
        const owned = await all(view.ownedPositionIds({ positionState: { state } }));
        found.push(...owned.map(({ positionId }) => ({ id: base64(positionId), state: label })));
      }
      expect(found.sort(byId)).toEqual(pcli.positions.toSorted(byId));
      expect(await all(view.ownedPositionIds({}))).toHaveLength(pcli.positions.length);
    });

    it("has pcli's auctions", async () => {
      const { view, pcli } = chain[name];
      const auctions = await all(view.auctions({ includeInactive: true }));
      expect(auctions.map(({ id, localSeq }) => ({ id: base64(id), seq: Number(localSeq) })).sort(byId)).toEqual(
        pcli.auctions.toSorted(byId),
      );
    });
  });

  it('waits for a swap that sync has yet to find, but only if asked to', async () => {
    const { view, sync, close } = await chain.open('earner');
    onTestFinished(close);
    const swapCommitment = bytesOf(chain.earner.pcli.swaps[0].commitment);
    expect(await failureOf(view.swapByCommitment({ swapCommitment }))).toBe('NotFound');
    expect(await failureOf(view.swapByCommitment({}))).toBe('InvalidArgument');
    const [{ swap }] = await Promise.all([view.swapByCommitment({ swapCommitment, awaitDetection: true }), sync()]);
    expect(swap.swapCommitment.inner).toEqual(swapCommitment.inner);
  }, 60_000);

  it('gives what each swap paid and got, newest first, with the transaction that made it', async () => {
    const { view, pcli } = chain.trader;
    const swaps = await all(view.latestSwaps({}));
    expect(
      swaps.map(({ blockHeight, pair, input, output }) => [
        blockHeight,
        [pair.start, pair.end],
        fromAmount(input.amount),
        fromAmount(output.amount),
      ]),
    ).toEqual([
      [2078n, [idOf('upenumbra'), idOf('ugm')], 7_000_000n, 3_673_157n],
      [731n, [idOf('wtest_usd'), idOf('upenumbra')], 10n ** 19n, 0n],
      [670n, [idOf('upenumbra'), idOf('ugn')], 60_000_000n, 61_323_229n],
    ]);
    for (const { id, blockHeight } of swaps) {
      const made = pcli.transactions.find(transaction => transaction.id === Buffer.from(id.inner).toString('hex'));
      expect(made.height).toBe(Number(blockHeight));
    }
  });

  it.each([
    ['a pair', { pair: { start: UM, end: GM } }, [2078n]],
    ['that pair the other way', { pair: { start: GM, end: UM } }, []],
    ['the asset sold', { pair: { start: UM } }, [2078n, 670n]],
    ['a height', { afterHeight: 670n }, [2078n, 731n]],
    ['a limit', { responseLimit: 1n }, [2078n]],
    ['a limit, after the other filters', { responseLimit: 1n, pair: { start: UM, end: GN } }, [670n]],
    ['the account', { accountFilter: { account: 0 } }, [2078n, 731n, 670n]],
    ['another account', { accountFilter: { account: 1 } }, []],
  ])('filters swaps by %s', async (_name, request, heights) => {
    expect((await all(chain.trader.view.latestSwaps(request))).map(swap => swap.blockHeight)).toEqual(heights);
  });

  it.each([
    ['nothing', {}, ['opened', 'withdrawn_0']],
    ['an unspecified state', { positionState: {} }, ['opened', 'withdrawn_0']],
    ['a later withdrawal', { positionState: { state: State.WITHDRAWN, sequence: 1n } }, []],
    ['a pair', { tradingPair: { asset1: UM, asset2: GN } }, ['opened']],
    ['a pair out of order', { tradingPair: { asset1: UM, asset2: GM } }, ['withdrawn_0']],
    ['a pair with no position', { tradingPair: { asset1: GM, asset2: GN } }, []],
    ['the account', { subaccount: { account: 0 } }, ['opened', 'withdrawn_0']],
    ['another account', { subaccount: { account: 1 } }, []],
  ])('filters positions and their bundles by %s', async (_name, request, states) => {
    const { view, pcli } = chain.trader;
    const ids = states.map(state => pcli.positions.find(position => position.state === state).id);
    expect((await all(view.ownedPositionIds(request))).map(({ positionId }) => base64(positionId))).toEqual(ids);
    const [{ entries }] = await all(view.lpPositionBundle(request));
    expect(entries.flatMap(({ positionId }) => positionId.map(base64))).toEqual(ids);
  });

  it("gives each bundle the metadata that pcli encrypted, and the node's pair", async () => {
    const { view, client } = chain.trader;
    const [{ entries }] = await all(view.lpPositionBundle({}));
    expect(entries).toHaveLength(2);
    for (const { positionId, positionMetadata, tradingPair, positionState } of entries) {
      const { data } = await client(DexService).liquidityPositionById({ positionId: positionId[0] });
      expect([tradingPair, positionState]).toEqual([data.phi.pair, data.state]);
      expect(positionMetadata).toMatchObject({ strategy: 1, identifier: 1 });
    }
  });

  it.each([
    [{}, 2],
    [{ positionMetadata: { strategy: 1 } }, 2],
    [{ positionMetadata: { strategy: 2 } }, 0],
    [{ positionMetadata: { strategy: 1, identifier: 2 } }, 0],
    [{ tradingPair: { asset1: GN, asset2: UM } }, 1],
    [{ subaccount: { account: 2 } }, 0],
  ])('lists the strategies that fit %j', async (request, count) => {
    const [{ strategies }] = await all(chain.trader.view.lpStrategyCatalog(request));
    expect(strategies).toHaveLength(count);
  });

  /** Another device of the trader's, which knows of the transactions and holds one of each token. */
  async function holding(transactions, tokens) {
    const services = await chain.open('trader');
    onTestFinished(services.close);
    const writes = tokens.flatMap(([denom, account], i) => {
      const note = { value: { amount: { lo: 1n }, assetId: idOf(denom) } };
      const record = { note, noteCommitment: { inner: Uint8Array.of(i) }, addressIndex: { account } };
      return [put(tables.assets, metadataOfDenom(denom)), put(tables.notes, new SpendableNoteRecord(record))];
    });
    await services.database.commit([...writes, ...transactions.map(info => put(tables.transactions, info))]);
    return services.view;
  }

  it('bundles the positions that share an account, a pair, metadata and a state', async () => {
    const { action, info } = actionsOfKind('positionOpen', [...(await chain.trader.wallet.transactions()).values()])[0];
    const opens = [0, 1, 2, 3, 4].map(() => action.clone());
    opens.forEach((open, i) => (open.position.nonce = new Uint8Array(32).fill(i)));
    opens[4].encryptedMetadata = new Uint8Array();
    const actions = opens.map(value => ({ action: { case: 'positionOpen', value } }));
    const ids = opens.map(({ position }) => positionIdOf(position));
    const view = await holding(
      [new TransactionInfo({ id: info.id, transaction: { body: { actions } } })],
      ids.map((id, i) => [positionDenom(i === 2 ? 'closed' : 'opened', id), i === 3 ? 1 : 0]),
    );

    const [{ entries }] = await all(view.lpPositionBundle({}));
    expect(entries.map(({ positionId }) => positionId)).toEqual([[ids[3]], [ids[2]], [ids[1], ids[0]]]);
    const [{ strategies }] = await all(view.lpStrategyCatalog({}));
    expect(strategies.map(({ subaccount }) => subaccount.account)).toEqual([1, 0]);
    expect(await all(view.ownedPositionIds({}))).toHaveLength(5);
  });

  it('lists a position or an auction whose token someone else sent, with what can be known of it', async () => {
    const [position, auction] = [chain.trader.pcli.positions[0], chain.trader.pcli.auctions[1]].map(({ id }) =>
      bytesOf(id),
    );
    const view = await holding(
      [],
      [
        [positionDenom('closed', position), 3],
        [`auctionnft_1_${bech32mAuctionId(auction)}`, 3],
      ],
    );
    expect(await all(view.ownedPositionIds({}))).toMatchObject([{ positionId: position, subaccount: { account: 3 } }]);
    expect(await all(view.ownedPositionIds({ tradingPair: { asset1: UM, asset2: GM } }))).toEqual([]);
    const [ended] = await all(view.auctions({ includeInactive: true }));
    expect(DutchAuction.fromBinary(ended.auction.value).state.inputReserves.lo).toBe(5_000_000n);
  });

  it('filters auctions by activity, account and id', async () => {
    const { view, pcli } = chain.trader;
    const sequences = async request => (await all(view.auctions(request))).map(({ localSeq }) => localSeq);
    const auctionIdsFilter = [bytesOf(pcli.auctions.find(({ seq }) => seq === 2).id)];
    expect(await sequences({})).toEqual([0n]);
    expect(await sequences({ auctionIdsFilter })).toEqual([]);
    expect(await sequences({ auctionIdsFilter, includeInactive: true })).toEqual([2n]);
    expect(await sequences({ accountFilter: { account: 1 }, includeInactive: true })).toEqual([]);
  });

  it('describes an auction by itself, as minifront needs, and takes its reserves from the node on request', async () => {
    const running = async queryLatestState => {
      const [{ auction, noteRecord }] = await all(chain.trader.view.auctions({ queryLatestState }));
      expect(noteRecord.addressIndex.account).toBe(0);
      return DutchAuction.fromBinary(auction.value);
    };
    const local = await running(false);
    const latest = await running(true);
    expect(local.description).toMatchObject({ outputId: idOf('upenumbra'), startHeight: 2098n, stepCount: 10n });
    expect(local.state.inputReserves).toBeUndefined();
    expect(latest.state).toMatchObject({ nextTrigger: 12098n, inputReserves: { lo: 5_000_000n } });
  });
});

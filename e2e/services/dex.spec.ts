import { randomBytes } from 'node:crypto';
import { amount, approveNext, GM, GN, heightOf, kindsIn, land, plan, untilHeight, view } from '../support/actions.ts';
import { expect, test } from '../support/fixtures.ts';
import { amountOf, authorizeAndBuild, balancesOf, broadcast, output, stranger } from '../support/payments.ts';
import { killServiceWorker } from '../support/service-worker.ts';

test.describe.configure({ timeout: 360_000 });

// In the chain's order of assets, which is that of their ids as field elements.
const pair = { asset1: GM, asset2: GN };
const balance = async (dapp, asset) => (await balancesOf(dapp))[`0/${asset.inner}`] ?? 0n;
const owned = async (dapp, state) =>
  (
    await view(dapp, 'ownedPositionIds', {
      tradingPair: pair,
      positionState: { state: `POSITION_STATE_ENUM_${state}` },
    })
  ).map(({ positionId }) => positionId);

/** The chain rounds each fill and each share of a batch down. */
const expectRoundedDown = (actual, exact) => expect([0n, 1n, 2n, 3n, 4n]).toContain(exact - actual);

async function swapRequest(dapp, input) {
  const { address: claimAddress } = await view(dapp, 'addressByIndex');
  return { swaps: [{ value: { amount: amount(input), assetId: GM }, targetAsset: GN, claimAddress }] };
}

const commitmentIn = transaction => transaction.body.actions.find(({ swap }) => swap).swap.body.payload.commitment;
const claimsIn = async dapp =>
  (await view(dapp, 'transactionInfo')).filter(({ txInfo }) => kindsIn(txInfo).includes('swapClaim'));

test(
  'opens a position, swaps against it, claims once, then closes and withdraws',
  { tag: '@services' },
  async ({ wallet, dapp, openWallet, connect }) => {
    // It sells 10 GN at 2 GN for each GM, less a fee of 1%.
    const position = {
      phi: { pair, component: { fee: 100, p: amount(2), q: amount(1) } },
      nonce: randomBytes(32).toString('base64'),
      state: { state: 'POSITION_STATE_ENUM_OPENED' },
      reserves: { r1: amount(0), r2: amount(10_000_000) },
    };
    const positionMeta = { strategy: 1, identifier: 42 };
    // A position from an earlier run would share the swaps.
    const positionCloses = (await owned(dapp, 'OPENED')).map(positionId => ({ positionId }));
    if (positionCloses.length > 0) await land(wallet, dapp, { positionCloses });
    const opened = await land(
      wallet,
      dapp,
      { positionOpens: [{ position, positionMeta }] },
      /Buy 5 gm at 2 gn, fee 1%, from the 10 gn/,
    );
    expect(kindsIn(opened)).toContainEqual(expect.stringMatching(/^positionOpen/));
    const [positionId] = await owned(dapp, 'OPENED');
    const bundles = await view(dapp, 'lpPositionBundle', { positionMetadata: positionMeta });
    expect(bundles.flatMap(({ entries }) => entries).flatMap(entry => entry.positionId)).toContainEqual(positionId);
    expect(JSON.stringify(await view(dapp, 'lpStrategyCatalog'))).toContain('"identifier":42');

    // The trader has no UM, so the swap and its claim are paid for in GM.
    const { phrase, address } = await stranger();
    const trader = await openWallet({ phrase });
    const traderDapp = await connect(trader);
    await land(wallet, dapp, { outputs: [output(address, 5_000_000, GM)] });
    await expect.poll(() => balance(traderDapp, GM)).toBe(5_000_000n);

    await test.step('the dapp claims as minifront does, while the wallet does too', async () => {
      const swapped = await land(trader, traderDapp, await swapRequest(traderDapp, 1_000_000), /Swap 1 gm for.*gn/);
      expect(swapped.feeAsset).toEqual(GM);
      const swapCommitment = commitmentIn(swapped.transaction);
      const { swap } = await view(traderDapp, 'swapByCommitment', { swapCommitment, awaitDetection: true });
      expectRoundedDown(amountOf(swap.outputData.lambda2), 1_980_000n);

      async function claim() {
        const transactionPlan = await plan(traderDapp, { swapClaims: [{ swapCommitment }] });
        const { transaction } = (await view(traderDapp, 'witnessAndBuild', { transactionPlan })).at(-1).complete;
        return broadcast(traderDapp, transaction);
      }
      const first = await claim();
      expect(await claim()).toEqual(first);
      expectRoundedDown(await balance(traderDapp, GN), 1_980_000n);
      expect((await claimsIn(traderDapp)).map(({ txInfo }) => txInfo.id)).toEqual([first.id]);
    });

    await test.step('the wallet claims with the tab closed and its service worker stopped', async () => {
      const transactionPlan = await plan(traderDapp, await swapRequest(traderDapp, 500_000));
      const [transaction] = await Promise.all([authorizeAndBuild(traderDapp, transactionPlan), approveNext(trader)]);
      const site = traderDapp.page.url();
      await traderDapp.page.goto('about:blank');
      await trader.home.close();
      await killServiceWorker(trader.context);

      // Another wallet sends it and watches the chain, so nothing wakes the trader's.
      const { detectionHeight } = await broadcast(dapp, transaction);
      let seen = Number(detectionHeight);
      await expect
        .poll(
          async () => {
            const { transactions = [] } = await dapp.call('AppService', 'transactionsByHeight', {
              blockHeight: String(seen),
            });
            if (seen < (await heightOf(dapp))) seen++;
            return transactions.some(({ body }) => body.actions.some(({ swapClaim }) => swapClaim));
          },
          { timeout: 120_000, intervals: [100] },
        )
        .toBe(true);

      await traderDapp.page.goto(site);
      await traderDapp.connect();
      await untilHeight(traderDapp, seen + 3);
      expectRoundedDown(await balance(traderDapp, GN), 2_970_000n);
      expect(await view(traderDapp, 'unclaimedSwaps')).toEqual([]);
      expect(await claimsIn(traderDapp)).toHaveLength(2);
      const latest = await view(traderDapp, 'latestSwaps', { responseLimit: '1' });
      expect(latest.map(({ input }) => amountOf(input.amount))).toEqual([500_000n]);
      expectRoundedDown(amountOf(latest[0].output.amount), 990_000n);
    });

    await land(wallet, dapp, { positionCloses: [{ positionId }] }, /Close.*position/);
    expect(await owned(dapp, 'CLOSED')).toContainEqual(positionId);
    const { reserves } = (await dapp.call('DexService', 'liquidityPositionById', { positionId })).data;
    const gm = await balance(dapp, GM);
    const gn = await balance(dapp, GN);
    await land(
      wallet,
      dapp,
      { positionWithdraws: [{ positionId, reserves, tradingPair: pair }] },
      /Withdraw 1.5 gm and 7.03\d* gn/,
    );
    expect([await balance(dapp, GM), await balance(dapp, GN)]).toEqual([gm + 1_500_000n, gn + amountOf(reserves.r2)]);
    expect(await owned(dapp, 'WITHDRAWN')).toContainEqual(positionId);
  },
);

test(
  'schedules, ends and withdraws a Dutch auction',
  { tag: ['@services', '@real', '@auctions'] },
  async ({ wallet, dapp }) => {
    const before = await balance(dapp, GN);
    const startHeight = (await heightOf(dapp)) + 120;
    const description = {
      input: { amount: amount(2_000_000), assetId: GN },
      outputId: GM,
      maxOutput: amount(900_000_000),
      minOutput: amount(800_000_000),
      startHeight: String(startHeight),
      endHeight: String(startHeight + 600),
      stepCount: '60',
    };
    await land(wallet, dapp, { dutchAuctionScheduleActions: [{ description }] }, /auction.*2 gn|2 gn.*auction/i);
    expect(await balance(dapp, GN)).toBe(before - 2_000_000n);
    const { id: auctionId, auction } = (await view(dapp, 'auctions', { queryLatestState: true })).at(-1);
    expect(auction.description).toMatchObject(description);
    const sequence = async () =>
      (await view(dapp, 'auctions', { auctionIdsFilter: [auctionId], includeInactive: true }))[0].localSeq;

    await land(wallet, dapp, { dutchAuctionEndActions: [{ auctionId }] }, /End.*auction/);
    expect(await sequence()).toBe('1');
    const withdrawn = await land(
      wallet,
      dapp,
      { dutchAuctionWithdrawActions: [{ auctionId, seq: '2' }] },
      /Withdraw 2 gn/,
    );
    expect(kindsIn(withdrawn)).toContain('actionDutchAuctionWithdraw');
    expect([await sequence(), await balance(dapp, GN)]).toEqual(['2', before]);
  },
);

// Every kind of payment that the wallet offers, from plan to block.
import { Code } from '@connectrpc/connect';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { expect, test } from './support/in-node.ts';
import * as payments from './support/payments.ts';

const { amountOf, balancesOf, broadcast, feeOf, output, planPayment, stranger, UM, umOf } = payments;
const textOf = address => bech32mAddress({ inner: new Uint8Array(Buffer.from(address.inner, 'base64')) });

const approved = async ({ user }, request) => (await Promise.all([request, user.approve()]))[0];

const pay = async (wallet, dapp, plan) =>
  broadcast(dapp, await approved(wallet, payments.authorizeAndBuild(dapp, plan)));

test('pays in separate steps: authorize, witness and build, broadcast', async ({ wallet, dapp }) => {
  const before = await umOf(dapp);
  const { syncInfo } = await dapp.call('TendermintProxyService', 'getStatus');
  const expiryHeight = String(BigInt(syncInfo.latestBlockHeight) + 1000n);
  const plan = await planPayment(dapp, [output((await stranger()).address, 1234)], {
    expiryHeight,
    autoFee: { feeTier: 'TIER_HIGH' },
  });
  const { witnessData } = await dapp.call('ViewService', 'witness', { transactionPlan: plan });
  expect(witnessData.stateCommitmentProofs).toHaveLength(plan.actions.filter(action => action.spend).length);

  const { data } = await approved(wallet, dapp.call('CustodyService', 'authorize', { plan }));
  const steps = await dapp.call('ViewService', 'witnessAndBuild', { transactionPlan: plan, authorizationData: data });
  const { transaction } = steps.at(-1).complete;
  const progress = steps.slice(0, -1).map(step => step.buildProgress.progress ?? 0);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  expect(progress.at(-1)).toBe(1);

  const { nullifier } = transaction.body.actions.find(action => action.spend).spend.body;
  expect(await dapp.call('ViewService', 'nullifierStatus', { nullifier })).toEqual({});
  const spending = dapp.call('ViewService', 'nullifierStatus', { nullifier, awaitDetection: true });
  const confirmed = await broadcast(dapp, transaction);
  expect(await spending).toEqual({ spent: true });
  expect(await umOf(dapp)).toBe(before - 1234n - feeOf(plan));

  // Sent again, it is the same payment and not a second one. Its plan is now stale.
  expect(await broadcast(dapp, transaction)).toEqual(confirmed);
  await expect(dapp.call('CustodyService', 'authorize', { plan })).rejects.toThrow('already spent');
  const { txInfo } = await dapp.call('ViewService', 'transactionInfoByHash', { id: confirmed.id });
  expect(txInfo).toMatchObject({ height: confirmed.detectionHeight, transaction });
});

test('pays several recipients, then a fee in another asset, then all that is left', async ({
  wallet,
  dapp,
  openWallet,
  connect,
}) => {
  const {
    altGasPrices: [{ assetId: other }],
  } = await dapp.call('ViewService', 'gasPrices');
  const second = await stranger();
  const secondWallet = await openWallet({ phrase: second.phrase });
  const secondDapp = await connect(secondWallet);
  const oneTime = await secondDapp.call('ViewService', 'ephemeralAddress', { addressIndex: { account: 0 } });
  const own = await dapp.call('ViewService', 'addressByIndex', { addressIndex: { account: 7 } });
  const ownBefore = await umOf(dapp, 7);

  const outputs = [
    output(second.address, 3_000_000, other),
    output(textOf(oneTime.address), 2_000_000, other),
    output(textOf(own.address), 5),
  ];
  await pay(wallet, dapp, await planPayment(dapp, outputs));
  expect(await umOf(dapp, 7)).toBe(ownBefore + 5n);
  await expect.poll(() => balancesOf(secondDapp)).toEqual({ [`0/${other.inner}`]: 5_000_000n });

  const plan = await planPayment(secondDapp, [output(textOf(own.address), 1_000_000, other)]);
  expect(plan.transactionParameters.fee.assetId).toEqual(other);
  await pay(secondWallet, secondDapp, plan);
  const left = 4_000_000n - feeOf(plan);
  expect(await balancesOf(secondDapp)).toEqual({ [`0/${other.inner}`]: left });

  await pay(
    secondWallet,
    secondDapp,
    await planPayment(secondDapp, [], { spends: [output(textOf(own.address), left, other)] }),
  );
  expect(await balancesOf(secondDapp)).toEqual({});
});

test("gives the node's reason for refusing a transaction, and loses nothing", async ({ wallet, dapp }) => {
  const before = await balancesOf(dapp);
  const plan = await planPayment(dapp, [output((await stranger()).address, 1)]);
  const transaction = await approved(wallet, payments.authorizeAndBuild(dapp, plan));
  const fee = { amount: { lo: String(feeOf(plan) + 1n) } };
  const body = { ...transaction.body, transactionParameters: { ...plan.transactionParameters, fee } };
  await expect(broadcast(dapp, { ...transaction, body })).rejects.toThrow(
    /The node refused the transaction: .*signature/i,
  );
  expect(await balancesOf(dapp)).toEqual(before);
  expect((await broadcast(dapp, transaction)).id).toBeDefined();
});

test('says why a signed transaction went stale before its broadcast', async ({ wallet, dapp }) => {
  const plan = await planPayment(dapp, [output((await stranger()).address, 1)]);
  // The same notes, spent by a second transaction that differs only in its memo.
  const twin = { ...plan, memo: { ...plan.memo, plaintext: { ...plan.memo.plaintext, text: 'Again' } } };
  const late = await approved(wallet, payments.authorizeAndBuild(dapp, twin));
  await pay(wallet, dapp, plan);
  await expect(broadcast(dapp, late)).rejects.toMatchObject({
    code: Code.Aborted,
    message: expect.stringContaining('a note or swap in it has been spent'),
  });
});

test('names a mistyped address and a shortfall', async ({ dapp }) => {
  const { address } = await stranger();
  const mistyped = address.slice(0, 40) + (address[40] === 'q' ? 'p' : 'q') + address.slice(41);
  await expect(planPayment(dapp, [output(mistyped, 1)])).rejects.toMatchObject({
    code: Code.InvalidArgument,
    message: expect.stringMatching(/address.*(typo|mistyped|checksum)/i),
  });
  const [{ balanceView }] = await dapp.call('ViewService', 'balances', { accountFilter: {}, assetIdFilter: UM });
  await expect(planPayment(dapp, [output(address, amountOf(balanceView.knownAssetId.amount))])).rejects.toThrow(
    /Account 0 holds [\d.,]+ UM, but this needs [\d.,]+ UM with its fee/,
  );
});

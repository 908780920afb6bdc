// Takes any action from a request to the wallet's history, for a wallet in a browser or in Node.
import { expect } from '@playwright/test';
import { decide, nextPopup } from '@gloam/testkit/wallet-driver';
import { hurryTo } from './chain.ts';
import { amountOf, authorizeAndBuild, broadcast, UM } from './payments.ts';

export const GM = { inner: 'HW2Eq3UZVSBttoUwUi/MUtE7rr2UU7/UH500byp7OAc=' };
export const GN = { inner: 'nwPDkQq3OvLnBwGTD+nmv1Ifb2GEmFCgNHrU++9BsRE=' };

export const amount = value => ({ lo: String(value) });
export const view = (dapp, method, request = {}) => dapp.call('ViewService', method, request);
export const heightOf = async dapp => Number((await view(dapp, 'status')).fullSyncHeight);
export const epochOf = async dapp =>
  (await dapp.call('SctService', 'epochByHeight', { height: String(await heightOf(dapp)) })).epoch;

export async function untilHeight(dapp, height) {
  hurryTo(height);
  await expect
    .poll(() => heightOf(dapp), { timeout: 300_000, intervals: [100] })
    .toBeGreaterThanOrEqual(Number(height));
}

export const parametersOf = async dapp => (await view(dapp, 'appParameters')).parameters;

export async function untilNextEpoch(dapp) {
  const { index, startHeight = 0 } = await epochOf(dapp);
  hurryTo(Number(startHeight) + Number((await parametersOf(dapp)).sctParams.epochDuration));
  await expect.poll(async () => (await epochOf(dapp)).index, { timeout: 120_000, intervals: [100] }).not.toBe(index);
}

export const plan = async (dapp, request) =>
  (await view(dapp, 'transactionPlanner', { source: { account: 0 }, ...request })).plan;

export const kindsIn = ({ view }) => view.bodyView.actionViews.flatMap(Object.keys);

/** Checks what the next prompt says that the transaction does, and approves it. */
export async function approveNext({ context, user }, says) {
  if (user) return expect((await user.approve()).summary.actions.join('')).toMatch(says ?? '');
  const popup = await nextPopup(context);
  if (says) await expect(popup.getByRole('region', { name: 'What it does' })).toContainText(says);
  await decide(popup, 'Approve');
}

/** Plans, approves and broadcasts, and gives the transaction as history has it. */
export async function land(wallet, dapp, request, says) {
  const transactionPlan = await plan(dapp, request);
  const building = authorizeAndBuild(dapp, transactionPlan);
  const approving = approveNext(wallet, says);
  const [transaction] = await Promise.all([building, approving]);
  const { id, detectionHeight } = await broadcast(dapp, transaction);
  const history = await view(dapp, 'transactionInfo', { startHeight: detectionHeight, endHeight: detectionHeight });
  const { txInfo } = history.find(({ txInfo }) => txInfo.id.inner === id.inner);
  const { amount: fee, assetId: feeAsset = UM } = transactionPlan.transactionParameters.fee;
  return { ...txInfo, fee: amountOf(fee), feeAsset };
}

/** As `land`, for an action that is good for one epoch. It starts as an epoch does, and again if that one runs out. */
export async function landWithinEpoch(wallet, dapp, makeRequest, says) {
  for (let tries = 1; ; tries++) {
    await untilNextEpoch(dapp);
    try {
      return await land(wallet, dapp, await makeRequest(), says);
    } catch (error) {
      if (tries === 5 || !/epoch/i.test(error.message)) throw error;
    }
  }
}

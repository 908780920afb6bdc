// A site's swap, while somebody else trades on the same market.
import { allocationsFor, defaultGenesis, TEST_ACCOUNTS } from '@gloam/devnet';
import { GM, pay } from '@gloam/protocol/test-support/wallet';
import { expect, it, onTestFinished } from 'vitest';
import { startWallet } from './test-support/node-wallet.ts';
import { all, onDevnet } from './test-support/on-devnet.ts';

/** Two of these use up most of the market. */
const TRADE = 26_000_000_000n;

async function proposeSwap(view, amount) {
  const { plan } = await view.transactionPlanner({ swaps: [{ value: pay(amount).value, targetAsset: GM }] });
  const building = all(view.authorizeAndBuild({ transactionPlan: plan }));
  return { built: building.then(replies => replies.at(-1).status.value.transaction) };
}

it('warns while the prompt is open, and asks again if the price is worse at the click', async () => {
  const notes = Array(2).fill({ denom: 'upenumbra', amount: 2n * TRADE });
  const genesis = defaultGenesis({ allocations: await allocationsFor(TEST_ACCOUNTS[1].phrase, notes) });
  const rig = await onDevnet({ genesis, liquidity: true, blockTimeMs: 300 });
  const trader = await startWallet({ url: rig.devnet.url, phrase: TEST_ACCOUNTS[1].phrase });
  onTestFinished(trader.close);
  const traders = await trader.connect();
  async function signTrade() {
    const { built } = await proposeSwap(traders.view, TRADE);
    await trader.user.approve();
    return built;
  }
  const send = (view, transaction) => all(view.broadcastTransaction({ transaction, awaitDetection: true }));

  const { view } = await rig.connect();
  const { built } = await proposeSwap(view, 10_000_000);
  const first = await rig.user.next();
  await send(traders.view, await signTrade());
  const second = await rig.user.next();
  const outputOf = ({ summary }) => BigInt(summary.quotes[0].output);
  const textOf = ({ summary }) => summary.quotes[0].text;
  expect(outputOf(second)).toBeLessThan(outputOf(first));
  expect(second.summary.warnings[0].text).toContain(`give ${textOf(first)}, and would now give ${textOf(second)}`);

  first.answer({ decision: 'approve' });
  await send(traders.view, await signTrade());
  second.answer({ decision: 'approve' });
  const third = await rig.user.next();
  expect(outputOf(third)).toBeLessThan(outputOf(second));
  expect(third.window.closed.aborted).toBe(false);

  third.answer({ decision: 'approve' });
  third.window.close();
  await send(view, await built);
  const batch = await rig.onChain();
  expect(batch.filter(({ body }) => body.actions.some(({ action }) => action.case === 'swap'))).toHaveLength(3);
});

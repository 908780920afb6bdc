// For a test of the whole wallet on a devnet of its own.
import { proofHolds, startDevnet, TEST_ACCOUNTS } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { fromAmount } from '@gloam/protocol';
import { pay, UM } from '@gloam/protocol/test-support/wallet';
import { afterAll, onTestFinished } from 'vitest';
import { createStandInProver, markerHolds } from '../../../../test-support/stand-in-prover.ts';
import { closeProver, startWallet } from './node-wallet.ts';

afterAll(closeProver);

export const BROADCAST = { method: 'BroadcastTxSync' };

export const paying = (amount, more?) => ({ outputs: [pay(amount)], ...more });

export async function all(stream) {
  const messages = [];
  for await (const message of stream) messages.push(message);
  return messages;
}

/** Other wallets on the same devnet, and recorded transactions, have real proofs. */
const eitherHolds = async (action, anchor) => (await markerHolds(action, anchor)) || proofHolds(action, anchor);

/** A stand-in takes the prover's place, unless the test asks for `realProofs`. */
export async function onDevnet(given = {}) {
  const { genesis, liquidity, blockTimeMs = 100, through = url => url, realProofs, ...options } = given;
  const devnet = await startDevnet({
    genesis,
    liquidity,
    blockTimeMs,
    checkProof: realProofs ? undefined : eitherHolds,
  });
  const standIn = realProofs ? undefined : createStandInProver({ ms: 200 });
  const rig = await startWallet({
    url: await through(devnet.url),
    phrase: TEST_ACCOUNTS[0].phrase,
    standIn,
    ...options,
  });
  onTestFinished(() => rig.close().then(devnet.stop));
  const node = clientsOf(devnet.url);

  return Object.assign(rig, {
    devnet,
    node,
    plan: async (request, view = rig.view) => (await view.transactionPlanner(request)).plan,
    planPayment: (amount, more) => rig.plan(paying(amount, more)),
    /** Approves what is planned, and gives its last step. */
    async approveAndSend(orders) {
      const { ended } = rig.send(orders);
      await rig.user.approve();
      return ended;
    },
    async balance(assetId = UM, account = 0) {
      const [found] = await all(rig.view.balances({ accountFilter: { account }, assetIdFilter: assetId }));
      return fromAmount(found?.balanceView.valueView.value.amount);
    },
    /** Every transaction on the chain. */
    async onChain() {
      const found = [];
      for (let blockHeight = devnet.produceBlocks(0); blockHeight > 0n; blockHeight--) {
        found.unshift(...(await node.app.transactionsByHeight({ blockHeight })).transactions);
      }
      return found;
    },
  });
}

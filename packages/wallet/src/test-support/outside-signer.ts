// For a test of a wallet whose signer is outside it.
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { formatViewingKey } from '@gloam/protocol';
import { onTestFinished } from 'vitest';
import { PASSWORD, startWallet, until } from './node-wallet.ts';
import { onDevnet } from './on-devnet.ts';

const [{ phrase }] = TEST_ACCOUNTS;

export async function another(options) {
  const rig = await startWallet(options);
  onTestFinished(rig.close);
  return rig;
}

export async function signingWith(signer) {
  const rig = await onDevnet({ phrase: undefined });
  const viewingKey = formatViewingKey((await fullViewingKeyOf(phrase)).inner);
  await rig.commands.setUp({ viewingKey, signer, password: PASSWORD, node: { nodeUrl: rig.devnet.url } });
  await rig.untilSynced();
  return rig;
}

export async function offlineSigner() {
  const cold = await another();
  await cold.commands.setUpOffline({ phrase, password: PASSWORD });
  return async message => (await Promise.all([cold.commands.signRequest({ message }), cold.user.approve()]))[0];
}

/** Approves the next prompt, closes its window, and gives the signing session's id. */
export async function approveAndLeave(rig) {
  const { window } = await rig.user.approve();
  const { key } = await until(async () => (await rig.pending()).findLast(({ actions }) => actions.includes('sign')));
  window.close();
  return { key, walletId: rig.state.wallet.id };
}

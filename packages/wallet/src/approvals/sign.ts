import type { OpenWallet } from '@gloam/services/state/wallet';
import type { Proposal } from '@gloam/services/transactions/proposal';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import { type Core, storedWalletOf } from '../core.ts';
import type { Signing } from '../keyring/signers.ts';

/** Has a wallet's own signer sign what the user has just approved. Nothing else signs a transaction. */
export async function signApproved(
  core: Core,
  wallet: OpenWallet,
  proposal: Proposal,
  signing: Signing,
): Promise<TransactionRecord> {
  // First, so that the auto-lock cannot come between the click and the signature.
  await core.noteActivity().catch(() => undefined);
  const signer = await core.signerOf(wallet.fullViewingKey.inner);
  const walletId = (await storedWalletOf(core, wallet)).id;
  let isWaiting = false;
  function showExchange(): void {
    isWaiting = true;
    signing.window.send({ exchange: { walletId, key: proposal.record.key } });
  }
  return proposal
    .sign(plan => signer.signPlan(plan, signing), showExchange)
    .finally(() => isWaiting && signing.window.send({ exchange: null }));
}

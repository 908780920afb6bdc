import type { OpenWallet } from '@gloam/services/state/wallet';
import type { Proposal } from '@gloam/services/transactions/proposal';
import type { TransactionRecord } from '@gloam/storage/transaction-record';
import type { Core } from '../core.ts';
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
  return proposal.sign(plan => signer.signPlan(plan, signing));
}

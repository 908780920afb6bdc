import { logFailure } from '@gloam/protocol';
import type { OpenWallet, Proposal, Signed } from '@gloam/services';
import { storedWalletOf, type Uses } from '../core.ts';
import type { SigningContext } from '../keyring/signers.ts';
import { unlessLocked } from '../locked.ts';
import type { Summary } from '../prompts.ts';

/** Signs a proposal that the user has just approved, with the wallet's own signer. */
export async function signApproved(
  core: Uses<'keyring' | 'signerOf' | 'noteActivity'>,
  wallet: OpenWallet,
  proposal: Proposal,
  signing: SigningContext,
  quotes?: Summary['quotes'],
): Promise<Signed> {
  // This comes first, so that the auto-lock cannot fire between the click and the signature.
  await core.noteActivity().catch(unlessLocked(logFailure('Could not postpone the auto-lock')));
  const signer = await core.signerOf(wallet.fullViewingKey.inner);
  const walletId = (await storedWalletOf(core, wallet)).id;
  let isWaiting = false;
  function showSigningSession(): void {
    isWaiting = true;
    signing.window.send({ signingSession: { walletId, key: proposal.key } });
  }
  return proposal
    .sign({ signer: plan => signer.signPlan(plan, signing), onWaiting: showSigningSession, quotes })
    .finally(() => {
      if (isWaiting) signing.window.send({ signingSession: null });
    });
}

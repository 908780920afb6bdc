import type { PartialMessage } from '@bufbuild/protobuf';
import { swapCommitment } from '@gloam/crypto-wasm/swap';
import { GloamError } from '@gloam/protocol/errors';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WitnessAndBuildResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { WalletCall } from '../call.ts';
import { buildProgress } from '../custody/proof-jobs.ts';
import { beatingUntil } from '../heartbeat.ts';

/** The swap's commitment, if all that the plan does is claim one swap. */
export function soleClaimOf({ actions: [first, ...others] }: TransactionPlan): Uint8Array | undefined {
  const swap = first?.action.case === 'swapClaim' && others.length === 0 && first.action.value.swapPlaintext;
  try {
    return swap ? swapCommitment(swap) : undefined;
  } catch (cause) {
    throw new GloamError('invalid_argument', 'The swap in the plan is malformed.', { cause });
  }
}

/** Builds a site's claim as the transaction that the wallet itself sends, or has sent. */
export async function* buildSharedClaim(
  { wallet, signal }: WalletCall,
  commitment: Uint8Array,
): AsyncGenerator<PartialMessage<WitnessAndBuildResponse>, void> {
  const transaction = yield* beatingUntil(wallet.engine.claimTransaction(commitment, signal), buildProgress(0));
  yield buildProgress(1);
  yield { status: { case: 'complete', value: { transaction } } };
}

// The requests behind the Swap card.
import type { PartialMessage } from '@bufbuild/protobuf';
import { type Receipt, toAmount } from '@gloam/client';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Asset, Holding } from './values.ts';

/**
 * A swap's output is not spendable until a second transaction claims it. Gloam sends the claim automatically, but not
 * every wallet does.
 */
export const claimOf = ({ transaction }: Receipt): PartialMessage<TransactionPlannerRequest> => ({
  swapClaims: transaction.body?.actions.flatMap(({ action }) =>
    action.case === 'swap' ? { swapCommitment: action.value.body?.payload?.commitment } : [],
  ),
});

/** A position that gives `offered` for `wanted`, one display unit for one, less a fee of 0.3%. */
export function positionOf(wanted: Asset, offered: Holding): PartialMessage<TransactionPlannerRequest> {
  const position = {
    phi: {
      pair: { asset1: wanted.assetId, asset2: offered.assetId },
      component: { fee: 30, p: toAmount(10n ** BigInt(offered.exponent)), q: toAmount(10n ** BigInt(wanted.exponent)) },
    },
    nonce: crypto.getRandomValues(new Uint8Array(32)),
    state: { state: State.OPENED },
    reserves: { r1: toAmount(0n), r2: toAmount(offered.amount) },
  };
  return { positionOpens: [{ position }] };
}

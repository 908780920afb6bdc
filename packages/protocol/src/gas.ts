// The gas schedule of protocol 2.0 (`penumbra-sdk-transaction`, gas.rs). It is consensus: the fixed sizes are the
// chain's own estimates, and must not be corrected to the true encoded lengths.
import type { Message } from '@bufbuild/protobuf';
import { PositionOpen, type PositionOpenPlan } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { FeeTier_Tier, type GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { Action, ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from './errors.ts';

export interface Gas {
  blockSpace: bigint;
  compactBlockSpace: bigint;
  verification: bigint;
  execution: bigint;
}

const gas = (blockSpace: number, compactBlockSpace: number, verification: number, execution = 10n): Gas => ({
  blockSpace: BigInt(blockSpace),
  compactBlockSpace: BigInt(compactBlockSpace),
  verification: BigInt(verification),
  execution,
});

const PROOF_CHECK = 1000;
const NOTE_PAYLOAD_BYTES = 240;
const SEALED_POSITION_METADATA_BYTES = 50;

const NO_GAS = gas(0, 0, 0, 0n);
export const SPEND_GAS = gas(352, 34, PROOF_CHECK);
export const OUTPUT_GAS = gas(560, NOTE_PAYLOAD_BYTES, PROOF_CHECK);

const bySize = (message: Message, verification = 0): Gas => gas(message.toBinary().length, 0, verification);

/** The chain charges for the built action, which is larger than the plan's position. */
const builtPositionOpen = ({ position, metadata }: PositionOpenPlan): PositionOpen =>
  new PositionOpen({ position, encryptedMetadata: new Uint8Array(metadata ? SEALED_POSITION_METADATA_BYTES : 0) });

function gasOfAction({ action }: Action | ActionPlan): Gas {
  switch (action.case) {
    case 'spend':
      return SPEND_GAS;
    case 'output':
      return OUTPUT_GAS;
    case 'swap':
      return gas(728, 408, PROOF_CHECK);
    case 'swapClaim':
      return gas(624, 0, PROOF_CHECK);
    case 'undelegateClaim':
      return gas(304, 0, PROOF_CHECK);
    case 'delegatorVote':
      return gas(401, 0, PROOF_CHECK);
    case 'actionLiquidityTournamentVote':
      return gas(855, NOTE_PAYLOAD_BYTES, PROOF_CHECK);
    case 'positionWithdraw':
    case 'actionDutchAuctionWithdraw':
      return gas(72, 0, 0);
    case 'actionDutchAuctionEnd':
      return gas(32, 0, 0);
    case 'actionDutchAuctionSchedule':
      return gas(168, 0, 50, 40n * (action.value.description?.stepCount ?? 0n));
    case 'communityPoolOutput':
      return NO_GAS;
    case 'delegate':
    case 'undelegate':
    case 'positionClose':
    case 'proposalWithdraw':
    case 'proposalDepositClaim':
    case 'communityPoolSpend':
    case 'communityPoolDeposit':
    case 'ics20Withdrawal':
      return bySize(action.value);
    case 'positionOpen':
      return bySize(action.value, 50);
    case 'positionOpenPlan':
      return bySize(builtPositionOpen(action.value), 50);
    case 'proposalSubmit':
      return bySize(action.value, 100);
    case 'validatorDefinition':
    case 'validatorVote':
      return bySize(action.value, 200);
    case 'ibcRelayAction':
      // A received packet carries a proof, and mints a note.
      return action.value.rawAction?.typeUrl === '/ibc.core.channel.v1.MsgRecvPacket'
        ? gas(action.value.toBinary().length, NOTE_PAYLOAD_BYTES, PROOF_CHECK)
        : bySize(action.value);
    case 'positionRewardClaim':
    case undefined:
      throw new GloamError('invalid_argument', `The chain does not accept this action: ${action.case ?? 'unknown'}.`);
  }
}

/** `total`, plus `count` times `each`. */
export const addGas = (total: Gas, each: Gas, count = 1): Gas => ({
  blockSpace: total.blockSpace + each.blockSpace * BigInt(count),
  compactBlockSpace: total.compactBlockSpace + each.compactBlockSpace * BigInt(count),
  verification: total.verification + each.verification * BigInt(count),
  execution: total.execution + each.execution * BigInt(count),
});

/** The gas of a typical transaction, which moves one asset and pays its fee in another. */
export const ORDINARY_GAS = addGas(addGas(SPEND_GAS, SPEND_GAS), OUTPUT_GAS, 3);

/** The gas that the chain charges for the actions of a plan, or of a built transaction. */
export const gasOf = (actions: readonly (Action | ActionPlan)[]): Gas =>
  actions.reduce((total, action) => addGas(total, gasOfAction(action)), NO_GAS);

/**
 * The minimum fee that the chain accepts. Prices are in thousandths, and each of the four terms rounds down separately.
 */
export const baseFee = (used: Gas, prices: GasPrices): bigint =>
  (used.blockSpace * prices.blockSpacePrice) / 1000n +
  (used.compactBlockSpace * prices.compactBlockSpacePrice) / 1000n +
  (used.verification * prices.verificationPrice) / 1000n +
  (used.execution * prices.executionPrice) / 1000n;

const TIER_PERCENT = new Map([
  [FeeTier_Tier.UNSPECIFIED, 105n],
  [FeeTier_Tier.LOW, 105n],
  [FeeTier_Tier.MEDIUM, 130n],
  [FeeTier_Tier.HIGH, 200n],
]);

/** The fee at a tier. Fees are public, so these match other wallets exactly: any other fee would fingerprint Gloam. */
export function tierFee(used: Gas, prices: GasPrices, tier: FeeTier_Tier): bigint {
  const percent = TIER_PERCENT.get(tier);
  if (percent === undefined) throw new GloamError('invalid_argument', `There is no fee tier ${tier}.`);
  return (baseFee(used, prices) * percent) / 100n;
}

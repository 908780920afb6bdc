import { addressIndexOf } from '@gloam/crypto-wasm';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WarningContext, Warning } from './context.ts';

/** The wallet's own addresses in an action other than a spend or an output. */
function addressesIn({ action }: ActionPlan): (Address | undefined)[] {
  switch (action.case) {
    case 'swap':
    case 'swapClaim':
      return [action.value.swapPlaintext?.claimAddress];
    case 'ics20Withdrawal':
      return [action.value.returnAddress];
    case 'delegatorVote':
      return [action.value.stakedNote?.address];
    case 'actionLiquidityTournamentVote':
      return [action.value.stakedNote?.address, action.value.rewardsRecipient];
    default:
      return [];
  }
}

export function privacyWarnings({ plan, review, context }: WarningContext): Warning[] {
  const { spent, recipients, memo, reveals } = review;
  const named = plan.actions.flatMap(addressesIn).map(address => addressIndexOf(context.key, address));
  const involved = [...spent, ...recipients, memo, ...named].flatMap(each => each?.account ?? []);
  const accounts = [...new Set(involved)].sort((a, b) => a - b);

  const warnings: Warning[] = [];
  if (accounts.length > 1) {
    const list = new Intl.ListFormat('en-GB').format(accounts.map(String));
    const text = `This links your accounts ${list}. Someone who can see one side of it may learn that they go together.`;
    warnings.push({ kind: 'linking', text });
  }
  if (reveals.length > 0) {
    const list = reveals.map(thing => thing.charAt(0).toLowerCase() + thing.slice(1)).join('; ');
    warnings.push({ kind: 'public', text: `Anyone will be able to see, for good: ${list}.` });
  }
  return warnings;
}

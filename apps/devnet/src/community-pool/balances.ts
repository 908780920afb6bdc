import { fromAmount, MAX_AMOUNT, toAmount } from '@gloam/protocol';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { type Asset, assetText } from '../core/assets.ts';
import type { StateDelta } from '../state/delta.ts';
import { message, type MessageSlot } from '../state/slots.ts';
import { ensure } from '../core/rejection.ts';

export const POOL_BALANCES = 'community_pool/asset/';

export const poolBalanceOf = (asset: Asset): MessageSlot<Amount> => message(POOL_BALANCES + assetText(asset), Amount);

/** Deposits `change`, or withdraws it when it is negative. */
export function changePoolBalance(state: StateDelta, asset: Asset, change: bigint): void {
  const slot = poolBalanceOf(asset);
  const balance = fromAmount(slot.find(state)) + change;
  ensure(
    balance >= 0n,
    `insufficient balance to withdraw ${-change} of asset ID ${assetText(asset)} from the Community Pool`,
  );
  ensure(balance <= MAX_AMOUNT, 'the Community Pool cannot hold this much');
  if (balance === 0n && change < 0n) state.delete(slot.key);
  else slot.write(state, toAmount(balance));
}

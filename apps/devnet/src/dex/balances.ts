// The value circuit breaker: a count of what the DEX holds, so that no fault in routing can pay out more than came in.
import { fromAmount, MAX_AMOUNT, toAmount } from '@gloam/protocol';
import {
  EventValueCircuitBreakerCredit,
  EventValueCircuitBreakerDebit,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { StateDelta } from '../state/delta.ts';
import { ensure } from '../core/rejection.ts';
import { type Asset, assetMessage } from '../core/assets.ts';
import { balanceOf } from './slots.ts';

/** Credits `change` to the DEX's balance of `asset`, or debits it when it is negative. */
export function changeBalance(state: StateDelta, asset: Asset, change: bigint): void {
  if (change === 0n) return;
  const slot = balanceOf(asset);
  const previous = fromAmount(slot.find(state));
  ensure(previous + change <= MAX_AMOUNT, 'overflowed balance while crediting value circuit breaker');
  ensure(previous + change >= 0n, 'underflowed balance while debiting value circuit breaker');
  const newBalance = toAmount(previous + change);
  slot.write(state, newBalance);
  const Event = change > 0n ? EventValueCircuitBreakerCredit : EventValueCircuitBreakerDebit;
  state.pending.events.push(
    new Event({ assetId: assetMessage(asset), previousBalance: toAmount(previous), newBalance }),
  );
}

import { toAmount } from '@gloam/protocol';
import type { ReactNode } from 'react';
import { Money } from '../components/figures.tsx';
import { Item } from '../components/list.tsx';
import { NodeLearns } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { keyOf } from '../data/assets.ts';
import { showStake, validatorNameOf } from '../data/stake.ts';
import { useTimeUntil } from '../data/time.ts';
import type { Unbonding } from '../data/unbonding.ts';
import { ActionButton } from '../transact/action-button.tsx';
import { requestOrder } from '../transact/orders.ts';

export function UnbondingCard({ account, stakes }: { account: number; stakes: Unbonding[] }): ReactNode {
  const timeUntil = useTimeUntil();
  const undelegationClaims = stakes
    .filter(({ isFree }) => isFree)
    .map(({ validator, amount, startHeight }) => ({
      validatorIdentity: validator,
      unbondingAmount: toAmount(amount),
      unbondingStartHeight: startHeight,
    }));
  return (
    <Card title="Unbonding">
      <ul className="list">
        {stakes.map(stake => (
          <Item
            key={keyOf(stake.asset)}
            title={<Money>{`${showStake(stake)} from ${validatorNameOf(stake)}`}</Money>}
            detail={stake.isFree ? 'Ready to claim' : `Free in ${timeUntil(stake.freeAt)}`}
          />
        ))}
      </ul>
      {undelegationClaims.length > 0 && (
        <ActionButton
          label="Claim"
          title="Claim unbonded stake"
          order={requestOrder(account, { undelegationClaims })}
        />
      )}
      {undelegationClaims.length > 0 && <NodeLearns>the validator and the epoch when you press Claim</NodeLearns>}
    </Card>
  );
}

import { ifValid, parseTypedAmount, typeAmount } from '@gloam/protocol';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { keyOf, show } from '../data/assets.ts';
import type { Funds } from '../data/funds.ts';
import { useHoldings } from '../data/holdings.ts';

interface KeepForFeesProps {
  account: number;
  asset: Metadata;
  funds: Funds;
  /** The amount's field. */
  value: string;
  onChange: (typed: string) => void;
  /** Whether the amount itself will need a fee to come back, as stake does. */
  comesBack?: boolean;
}

/**
 * Warns when an amount would leave too little for the fees of moving the account's other funds, and offers a smaller
 * one.
 */
export function KeepForFees({ account, asset, funds, value, onChange, comesBack }: KeepForFeesProps): ReactNode {
  const { available, reserve, most } = funds;
  const holdings = useHoldings().data ?? [];
  const amount = ifValid(() => parseTypedAmount(value, asset)) ?? 0n;
  const hasMore = holdings.some(holding => holding.account === account && keyOf(holding.asset) !== keyOf(asset));
  if (amount <= most || amount > available || !(comesBack ?? hasMore)) return null;
  return (
    <Notice tone="warn">
      This leaves too little for fees, and{' '}
      {comesBack ? 'undelegating needs one' : 'your other assets need them to move'}.{' '}
      {most > 0n && (
        <button type="button" className="quiet" onClick={() => onChange(typeAmount(most, asset))}>
          Keep {show(reserve, asset)}
        </button>
      )}
    </Notice>
  );
}

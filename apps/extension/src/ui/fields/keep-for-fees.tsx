import { ifValid } from '@gloam/protocol/errors';
import { parseTypedAmount, typeAmount } from '@gloam/protocol/typed-amount';
import type { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { ReactNode } from 'react';
import { command } from '../commands.ts';
import { Notice } from '../components/notice.tsx';
import { keyOf, show } from '../data/assets.ts';
import { useHoldings } from '../data/holdings.ts';
import { useRead } from '../data/read.ts';

export const useFeeReserve = (account: number, asset: Metadata): bigint =>
  BigInt(
    useRead(['fee reserve', account, keyOf(asset)], () => command('feeReserve', { account, asset: keyOf(asset) }), {
      live: true,
    }).data ?? 0,
  );

interface KeepForFeesProps {
  account: number;
  asset: Metadata;
  available: bigint;
  /** The amount's field. */
  value: string;
  onChange: (typed: string) => void;
  /** Whether the amount itself will need a fee to come back, as stake does. */
  comesBack?: boolean;
}

/** Warns when an amount would leave nothing to pay the fees of what stays behind, and offers a smaller one. */
export function KeepForFees({ account, asset, available, value, onChange, comesBack }: KeepForFeesProps): ReactNode {
  const [reserve, holdings] = [useFeeReserve(account, asset), useHoldings().data ?? []];
  const amount = ifValid(() => parseTypedAmount(value, asset)) ?? 0n;
  const hasMore = holdings.some(holding => holding.account === account && keyOf(holding.asset) !== keyOf(asset));
  if (reserve === 0n || amount <= available - reserve || amount === 0n || amount > available || !(comesBack ?? hasMore))
    return null;
  return (
    <Notice tone="warn">
      This leaves too little for fees, and{' '}
      {comesBack ? 'undelegating needs one' : 'your other assets need them to move'}.{' '}
      {available > reserve && (
        <button type="button" className="quiet" onClick={() => onChange(typeAmount(available - reserve, asset))}>
          Keep {show(reserve, asset)}
        </button>
      )}
    </Notice>
  );
}

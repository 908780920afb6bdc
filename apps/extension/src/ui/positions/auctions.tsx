import { fromAmount } from '@gloam/protocol/amount';
import { formatValue, quantityOf } from '@gloam/protocol/assets';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import type { AuctionsResponse } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { ReactNode } from 'react';
import { Fact, Facts } from '../components/list.tsx';
import { Badge } from '../components/notice.tsx';
import { Card } from '../components/screen.tsx';
import { useAccountName } from '../data/accounts.ts';
import type { Assets } from '../data/assets.ts';
import { useTimeUntil } from '../data/time.ts';
import { view } from '../services.ts';
import { ActionButton } from '../transact/action-button.tsx';
import { planned } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';

/** An auction's token counts from 0: running, ended, and from 2 on withdrawn. */
const WITHDRAWN = 2n;

/** Those that have not been withdrawn. No method gives everyone's, so they are asked for by name, or else only counted. */
export async function readAuctions(
  mayName: boolean,
  signal: AbortSignal,
): Promise<{ found: AuctionsResponse[]; unseen: number }> {
  const known = await Array.fromAsync(
    view.auctions({ includeInactive: true }, { signal, headers: { 'gloam-private': 'true' } }),
  );
  const auctionIdsFilter = known.flatMap(({ id, localSeq }) => (localSeq < WITHDRAWN ? id! : []));
  if (!mayName || auctionIdsFilter.length === 0) return { found: [], unseen: auctionIdsFilter.length };
  const latest = await Array.fromAsync(
    view.auctions({ includeInactive: true, queryLatestState: true, auctionIdsFilter }, { signal }),
  );
  return { found: latest.filter(({ auction }) => auction), unseen: 0 };
}

export function AuctionCard({ own, assets }: { own: AuctionsResponse; assets: Assets }): ReactNode {
  const [timeUntil, height] = [useTimeUntil(), useUnlocked().sync?.height ?? 0];
  const { description, state } = DutchAuction.fromBinary(own.auction!.value);
  const { input, outputId, maxOutput, minOutput, startHeight, endHeight } = description!;
  const [auctionId, account] = [own.id!, own.noteRecord?.addressIndex?.account ?? 0];
  const show = (amount: bigint, assetId?: AssetId): string =>
    formatValue(quantityOf(amount, assetId!, assets.metadataOf));
  // While it runs, its reserves are in a position.
  const held = (assetId: AssetId | undefined, idle: Amount | undefined): string => {
    const offered = own.positions.map(({ phi, reserves }) =>
      phi?.pair?.asset1?.equals(assetId) ? reserves?.r1 : reserves?.r2,
    );
    return show(
      [idle, ...offered].reduce((sum, amount) => sum + fromAmount(amount), 0n),
      assetId,
    );
  };
  const isOver = Boolean(state?.seq);
  const hasBegun = height >= startHeight;
  const badge = (
    <Badge tone={isOver || !hasBegun ? undefined : 'good'}>
      {isOver ? 'Over' : hasBegun ? 'Running' : 'Scheduled'}
    </Badge>
  );
  // One that ran out by itself is ended by the same transaction that withdraws it.
  const request = isOver
    ? { dutchAuctionWithdrawActions: [{ auctionId, seq: WITHDRAWN }] }
    : { dutchAuctionEndActions: [{ auctionId }] };
  const verb = isOver ? 'Withdraw' : 'End';
  return (
    <Card title={`Auction of ${show(fromAmount(input?.amount), input?.assetId)}`} tools={badge}>
      <Facts>
        <Fact name="Holds">
          <p className="amount">{held(input?.assetId, state?.inputReserves)}</p>
          <p className="amount">{held(outputId, state?.outputReserves)}</p>
        </Fact>
        <Fact name="Asks">
          {show(fromAmount(maxOutput), outputId)}, falling to {show(fromAmount(minOutput), outputId)}
        </Fact>
        {!isOver && (
          <Fact name={hasBegun ? 'Ends in' : 'Starts in'}>{timeUntil(hasBegun ? endHeight : startHeight)}</Fact>
        )}
        <Fact name="In">{useAccountName()(account)}</Fact>
        <Fact name="Id">{bech32mAuctionId(auctionId).slice(0, 16)}…</Fact>
      </Facts>
      <ActionButton label={verb} title={`${verb} an auction`} plan={() => planned(account, request)} />
    </Card>
  );
}

import type { PartialMessage } from '@bufbuild/protobuf';
import { capitalized } from '@gloam/protocol/plan';
import { auctionIdFromBech32 } from '@penumbra-zone/bech32m/pauctid';
import { positionIdFromBech32 } from '@penumbra-zone/bech32m/plpid';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { OrderRow } from './tables.ts';

const isAuction = ({ id }: OrderRow): boolean => id.startsWith('pauctid');

/** The planner closes what has ended by itself, and reads from the chain what each holds. */
export function requestFor(rows: OrderRow[]): PartialMessage<TransactionPlannerRequest> {
  const chosen = (next: OrderRow['next'], auctions: boolean) =>
    rows.filter(row => row.next === next && isAuction(row) === auctions);
  const position = ({ id }: OrderRow) => ({ positionId: positionIdFromBech32(id) });
  const auction = ({ id }: OrderRow) => ({ auctionId: auctionIdFromBech32(id) });
  return {
    positionCloses: chosen('close', false).map(position),
    positionWithdraws: chosen('collect', false).map(position),
    dutchAuctionEndActions: chosen('close', true).map(auction),
    dutchAuctionWithdrawActions: chosen('collect', true).map(auction),
  };
}

/** Such as "Close 3 and collect 2". */
export function labelFor(rows: OrderRow[]): string {
  const parts = (['close', 'collect'] as const).flatMap(next => {
    const { length } = rows.filter(row => row.next === next);
    return length > 0 ? `${next} ${length}` : [];
  });
  return capitalized(parts.join(' and ') || 'close or collect');
}

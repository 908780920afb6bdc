// The wallet's positions and auctions: what it has put on the market and not yet collected.
import { isReceipt, type Quantity } from '@gloam/protocol';
import type { Chain } from '@gloam/protocol/plan';
import {
  auctionsOf,
  type OpenBook,
  type OwnedAuction,
  type OwnedPosition,
  positionsOf,
  type PositionStatus,
  statusOf,
} from '@gloam/protocol/portfolio';
import { type AuctionTerms, heldBy, termsOf } from '@gloam/protocol/trade';
import { PositionState_PositionStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { chainOf } from '../plan/chain.ts';
import type { WalletCall } from '../state/call.ts';
import { holdingsIn, type Records } from '../state/records.ts';

export interface OwnPosition extends OwnedPosition {
  /** Absent if the wallet lacks the transaction that opened the position, and the position is no longer open. */
  status?: PositionStatus;
}

export interface OwnAuction extends OwnedAuction {
  terms?: AuctionTerms;
  state: 'Scheduled' | 'Running' | 'Over';
  holds: Quantity[];
  /** Whether `holds` is only the auction's initial input. */
  isEstimate: boolean;
}

export interface OpenOrders {
  positions: OwnPosition[];
  auctions: OwnAuction[];
}

/**
 * The sequence number of an auction's receipt is 0 while it runs, 1 once it has ended, and 2 or more once collected.
 */
const COLLECTED = 2n;

async function auctionStatus(owned: OwnedAuction, records: Records, chain: Chain | undefined): Promise<OwnAuction> {
  const { assets, height = 0n } = records;
  const latest = await chain?.auction(owned.id);
  const current = latest?.state?.currentPosition && (await chain?.position(latest.state.currentPosition));
  const description = owned.description ?? latest?.description;
  const terms = description && termsOf(description, assets.metadataOf);
  const hasBegun = !description || height >= description.startHeight;
  const isOver = latest
    ? latest.state?.seq !== 0n
    : owned.sequence > 0n || (description && height > description.endHeight);
  const activeState = hasBegun ? 'Running' : 'Scheduled';
  const initialHolds = terms ? [terms.input] : [];
  return {
    ...owned,
    description,
    terms,
    state: isOver ? 'Over' : activeState,
    holds: latest ? heldBy(latest, current ? [current] : [], assets.metadataOf) : initialHolds,
    isEstimate: !latest && hasBegun,
  };
}

/**
 * With `mayLookUp`, asks the node about the positions and auctions that are not in the book. Otherwise it asks nothing.
 */
export async function readOpenOrders(
  call: WalletCall,
  book: OpenBook | undefined,
  mayLookUp = false,
): Promise<OpenOrders> {
  const records = await call.wallet.records();
  const { notes, assets, appParameters, height = 0n } = records;
  if (!holdingsIn(records).some(({ assetId }) => isReceipt(assets.metadataOf(assetId))))
    return { positions: [], auctions: [] };
  const tokens = { key: call.wallet.viewingKey, notes: [...notes.values()], metadataOf: assets.metadataOf, epochs: [] };
  const isLive = (position: OwnedPosition) => position.state.state !== State.WITHDRAWN;
  const isUncollected = (auction: OwnedAuction) => auction.sequence < COLLECTED;
  // Transactions are large, and most wallets have nothing on the market.
  const bare = { ...tokens, transactions: [] };
  if (!positionsOf(bare).some(isLive) && !auctionsOf(bare).some(isUncollected)) return { positions: [], auctions: [] };

  const portfolio = { ...tokens, transactions: [...(await call.wallet.transactions()).values()] };
  const chain = mayLookUp ? chainOf(call, height) : undefined;
  const sources = {
    book,
    maxPerPair: appParameters?.dexParams?.maxPositionsPerPair ?? 0,
    metadataOf: assets.metadataOf,
  };
  async function withStatus(owned: OwnedPosition): Promise<OwnPosition> {
    const status = statusOf(owned, sources);
    if (!chain || status?.state === 'Open') return { ...owned, status };
    return { ...owned, status: statusOf(owned, { ...sources, lookedUp: await chain.position(owned.id) }) };
  }
  const [positions, auctions] = await Promise.all([
    Promise.all(positionsOf(portfolio).filter(isLive).map(withStatus)),
    Promise.all(
      auctionsOf(portfolio)
        .filter(isUncollected)
        .map(owned => auctionStatus(owned, records, chain)),
    ),
  ]);
  return { positions, auctions };
}

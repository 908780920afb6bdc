// What happened in an entry of history, as data. These types are stored, so they are part of the database's format.
//
// Amounts are in base units. They, proposal numbers and epochs are decimal strings. Ids and validators' identity keys are
// in hex. The only free text is what the transaction itself holds, and it is not yet safe to show.
import type { EntryKind } from './entry.ts';

export type PlainValue = [amount: string, asset: string];

/** A liquidity position as it was opened. */
export interface PlainPosition {
  /** In the chain's order of the pair. */
  reserves: [PlainValue, PlainValue];
  p: string;
  q: string;
  /** In basis points. */
  fee: number;
  closeOnFill: boolean;
}

export interface PositionSet {
  count: number;
  /** Absent unless the wallet has the transaction that opened each of them. */
  positions?: PlainPosition[];
}

export type VoteChoice = 'yes' | 'no' | 'abstain';

type TransferEvent =
  | { type: 'sent'; values: PlainValue[]; recipientCount: number }
  | { type: 'received'; values: PlainValue[] }
  | { type: 'movedBetweenAccounts'; values: PlainValue[] }
  | { type: 'notesMerged'; spends: number; outputs: number }
  | { type: 'paidSelf' }
  /** The net effect of a block whose transactions have not been fetched. All amounts are above zero. */
  | { type: 'balancesChanged'; spent: PlainValue[]; received: PlainValue[] };

type MintEvent =
  | { type: 'genesisAllocation'; value: PlainValue }
  | { type: 'commissionReward'; value: PlainValue; epoch: string }
  | { type: 'tournamentReward'; value: PlainValue; epoch: string }
  | { type: 'communityPoolPayout'; value: PlainValue };

/** `outputs` is absent if the swap is another wallet's. */
type SwapEvent =
  | { type: 'swapped'; inputs: [PlainValue, PlainValue]; outputs?: [PlainValue, PlainValue] }
  | { type: 'swapClaimed'; outputs?: [PlainValue, PlainValue] };

/** Amounts are of the staking token. */
type StakeEvent =
  | { type: 'delegated'; amount: string; validator: string }
  | { type: 'undelegated'; amount: string; validator: string }
  | { type: 'stakeClaimed'; validator: string; amounts?: { claimed: string; slashed: string } }
  | { type: 'validatorDefined'; publishedName: string };

/** `paidOut` is absent if the transaction also moved other value. It includes receipt tokens. */
type MarketEvent =
  | { type: 'positionsOpened'; positions: PlainPosition[] }
  | ({ type: 'positionsClosed' } & PositionSet)
  | ({ type: 'positionsWithdrawn'; paidOut?: PlainValue[] } & PositionSet)
  | { type: 'auctionStarted'; input: PlainValue; outputAsset: string; maxOutput: string; minOutput: string }
  | { type: 'auctionEnded'; auction: string }
  | { type: 'auctionWithdrawn'; auction: string; paidOut?: PlainValue[] };

type GovernanceEvent =
  | { type: 'proposalSubmitted'; proposal: string; title: string; deposit: string }
  | { type: 'proposalWithdrawn'; proposal: string }
  | { type: 'depositClaimed'; proposal: string; deposit: string }
  | { type: 'depositSlashed'; proposal: string }
  | { type: 'delegatorVoted'; proposal: string; choice: VoteChoice }
  | { type: 'validatorVoted'; proposal: string; choice: VoteChoice; validator: string }
  | { type: 'tournamentVoted'; denom: string }
  | { type: 'communityPoolDeposit'; value: PlainValue };

type IbcEvent =
  | { type: 'shielded'; value: PlainValue; sender: string }
  | { type: 'unshielded'; amount: string; denom: string; destination: string; channel: string }
  | { type: 'transferRefunded'; value: PlainValue; channel: string }
  | { type: 'ibcRelayed' };

export type HistoryEvent =
  | TransferEvent
  | MintEvent
  | SwapEvent
  | StakeEvent
  | MarketEvent
  | GovernanceEvent
  | IbcEvent
  | { type: 'unknownAction' };

export type EventOf<Type extends HistoryEvent['type']> = Extract<HistoryEvent, { type: Type }>;

const KINDS: Record<Exclude<HistoryEvent['type'], 'balancesChanged'>, EntryKind> = {
  sent: 'sent',
  received: 'received',
  movedBetweenAccounts: 'moved',
  notesMerged: 'moved',
  paidSelf: 'moved',
  genesisAllocation: 'received',
  commissionReward: 'reward',
  tournamentReward: 'reward',
  communityPoolPayout: 'reward',
  swapped: 'swap',
  swapClaimed: 'swap',
  delegated: 'stake',
  undelegated: 'stake',
  stakeClaimed: 'stake',
  validatorDefined: 'stake',
  positionsOpened: 'market',
  positionsClosed: 'market',
  positionsWithdrawn: 'market',
  auctionStarted: 'market',
  auctionEnded: 'market',
  auctionWithdrawn: 'market',
  proposalSubmitted: 'governance',
  proposalWithdrawn: 'governance',
  depositClaimed: 'governance',
  depositSlashed: 'governance',
  delegatorVoted: 'governance',
  validatorVoted: 'governance',
  tournamentVoted: 'governance',
  communityPoolDeposit: 'governance',
  shielded: 'ibc',
  unshielded: 'ibc',
  transferRefunded: 'ibc',
  ibcRelayed: 'ibc',
  unknownAction: 'moved',
};

export function kindOf(event: HistoryEvent): EntryKind {
  if (event.type !== 'balancesChanged') return KINDS[event.type];
  const hasReceived = event.received.length > 0;
  if (event.spent.length > 0) return hasReceived ? 'swap' : 'sent';
  return hasReceived ? 'received' : 'moved';
}

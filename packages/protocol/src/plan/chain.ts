import type { Height } from '@penumbra-zone/protobuf/ibc/core/client/v1/client_pb';
import type { AuctionId, DutchAuction } from '@penumbra-zone/protobuf/penumbra/core/component/auction/v1/auction_pb';
import type { Position, PositionId } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { ProposalDataResponse } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type {
  Penalty,
  RateData,
  ValidatorInfo,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import type { IdentityKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

/** An IBC transfer channel, with what this chain's light client knows of its other end. */
export interface TransferChannel {
  isOpen: boolean;
  /** "Active", "Expired", "Frozen" or "Unknown". */
  clientStatus: string;
  chainId: string;
  latestHeight: Height;
}

/**
 * The chain state that some actions need beyond the wallet's notes. Each query reveals to the node what the user is
 * about to do, so it is made only for an action that would make the same thing public. A lookup returns undefined if
 * the chain has no such item.
 */
export interface Chain {
  /** The last block. Its time is in milliseconds since 1970. */
  tip(): Promise<{ height: bigint; time: number }>;
  /** Answers for heights up to one past the tip. */
  epochAt(height: bigint): Promise<Epoch>;
  validator(identity: IdentityKey): Promise<ValidatorInfo | undefined>;
  /** The penalties of the epochs from `start` up to, but not including, `end`, compounded. */
  penalty(identity: IdentityKey, start: bigint, end: bigint): Promise<Penalty>;
  position(id: PositionId): Promise<Position | undefined>;
  auction(id: AuctionId): Promise<DutchAuction | undefined>;
  proposal(id: bigint): Promise<ProposalDataResponse | undefined>;
  /** The rates of the validators that were active when the proposal began. */
  proposalRates(id: bigint): Promise<RateData[]>;
  nextProposalId(): Promise<bigint>;
  channel(id: string): Promise<TransferChannel | undefined>;
  /** The wallet's own transactions. They show which notes have voted, without sending a nullifier to the node. */
  history(): Promise<Iterable<TransactionInfo>>;
}

/** The epoch of the block that a transaction sent now would enter. */
export const currentEpoch = async (chain: Chain): Promise<Epoch> => chain.epochAt((await chain.tip()).height + 1n);

import { type Quantity, quantityOf, STAKING_TOKEN_ID } from '@gloam/protocol';
import { accountOf, type Ballot, ballotsOn, countedOf, powerOfAll, votingNotes } from '@gloam/protocol/portfolio';
import { readPortfolio } from '@gloam/services';
import { idOf } from '@gloam/storage';
import type { Vote_Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Uses } from '../core.ts';
import { ownCall } from './own-call.ts';

export interface OwnVotes {
  /** Each choice that the account made. `countedPower` is set if the chain counts only a part of it. */
  cast: { vote: Vote_Vote; power: Quantity; countedPower?: Quantity }[];
  /** How many of the account's notes that were staked when the vote began have not voted. */
  notesLeft: number;
}

export interface VoteCommands {
  /** Read from the wallet's own transactions. It never asks the node. */
  ownVotes(request: { account: number; proposal: string; startHeight: string }): Promise<OwnVotes>;
}

export const voteCommands = ({ wallets }: Uses<'wallets'>): VoteCommands => ({
  async ownVotes({ account, proposal, startHeight }) {
    const portfolio = await readPortfolio({
      ...(await ownCall(wallets)),
      header: new Headers({ 'gloam-partial': 'true' }),
    });
    const ballots = ballotsOn(BigInt(proposal), portfolio);
    const own = ballots.filter(each => each.account === account);
    const counted = countedOf(ballots);
    const um = (some: Ballot[]) => quantityOf(powerOfAll(some), STAKING_TOKEN_ID, portfolio.metadataOf);
    const cast = [...new Set(own.map(({ vote }) => vote))].map(vote => {
      const some = own.filter(each => each.vote === vote);
      const kept = some.filter(each => counted.includes(each));
      return { vote, power: um(some), countedPower: kept.length < some.length ? um(kept) : undefined };
    });
    const left = votingNotes(portfolio, BigInt(startHeight)).filter(
      ({ record }) =>
        accountOf(record) === account && !ballots.some(({ nullifier }) => nullifier === idOf(record.nullifier)),
    );
    return { cast, notesLeft: left.length };
  },
});

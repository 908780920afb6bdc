import { formatValue, quantityOf, STAKING_TOKEN_ID } from '@gloam/protocol';
import { accountOf, type Ballot, ballotsOn, countedOf, powerOfAll, votingNotes } from '@gloam/protocol/portfolio';
import { showVote } from '@gloam/protocol/plan';
import { readPortfolio } from '@gloam/services';
import { idOf } from '@gloam/storage';
import { Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { Uses } from '../core.ts';
import { ownCall } from './own-call.ts';

export interface OwnVotes {
  /** One sentence for each choice that the account made. */
  cast: string[];
  /** How many of its notes that were staked when the vote began have not voted. */
  notesLeft: number;
}

export interface VoteCommands {
  /** From the wallet's own transactions. It never asks the node. */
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
    const um = (some: Ballot[]) => formatValue(quantityOf(powerOfAll(some), STAKING_TOKEN_ID, portfolio.metadataOf));
    const cast = [...new Set(own.map(({ vote }) => vote))].map(vote => {
      const some = own.filter(each => each.vote === vote);
      const kept = some.filter(each => counted.includes(each));
      const choice = showVote(new Vote({ vote })).replace('abstain', 'to abstain');
      return `You voted ${choice}, with ${um(some)}${kept.length < some.length ? `, of which the chain counts ${um(kept)}` : ''}.`;
    });
    const left = votingNotes(portfolio, BigInt(startHeight)).filter(
      ({ record }) =>
        accountOf(record) === account && !ballots.some(({ nullifier }) => nullifier === idOf(record.nullifier)),
    );
    return { cast, notesLeft: left.length };
  },
});

import { GloamError } from '@gloam/protocol';
import { accountOf, type TournamentVote, tournamentVotesOf, votingNotes } from '@gloam/protocol/portfolio';
import { readPortfolio } from '../state/portfolio.ts';
import { inAccount } from './filters.ts';
import type { View } from './methods.ts';

export const notesForVoting: View['notesForVoting'] = async function* ({ addressIndex, votableAtHeight }, { wallet }) {
  const { notes, assets } = await wallet.records();
  const held = [...notes.values()].filter(record => inAccount(addressIndex, accountOf(record)));
  for (const { record, validator } of votingNotes({ notes: held, metadataOf: assets.metadataOf }, votableAtHeight)) {
    yield { noteRecord: record, identityKey: validator };
  }
};

/**
 * Which notes have voted is read from the wallet's own transactions. Asking the node would reveal the nullifiers of
 * unspent notes.
 */
export const lqtVotingNotes: View['lqtVotingNotes'] = async function* ({ accountFilter, epochIndex }, call) {
  const portfolio = await readPortfolio(call);
  const epoch = portfolio.epochs.find(({ index }) => index === epochIndex);
  if (!epoch) return;
  const votes = tournamentVotesOf(portfolio).filter(vote => vote.epochIndex === epochIndex);
  const voted = new Set(votes.map(({ record }) => record));
  for (const { record } of votingNotes(portfolio, epoch.startHeight)) {
    if (inAccount(accountFilter, accountOf(record))) yield { noteRecord: record, alreadyVoted: voted.has(record) };
  }
};

const asMessage = ({ record, incentivized, reward, transaction, epochIndex }: TournamentVote) => ({
  incentivizedAsset: incentivized,
  votePower: record.note?.value?.amount,
  reward,
  transaction,
  epochIndex,
});

/** One message for each epoch with a vote, or for the one epoch that is asked for. */
export const tournamentVotes: View['tournamentVotes'] = async function* (request, call) {
  const { accountFilter, epochIndex, blockHeight } = request;
  if (epochIndex && blockHeight) {
    throw new GloamError('invalid_argument', 'The request has both an epoch and a height, and may have only one.');
  }
  const votes = tournamentVotesOf(await readPortfolio(call)).filter(
    ({ record, height }) => inAccount(accountFilter, accountOf(record)) && (!blockHeight || height <= blockHeight),
  );
  for (const epoch of epochIndex ? [epochIndex] : new Set(votes.map(vote => vote.epochIndex))) {
    yield { votes: votes.filter(vote => vote.epochIndex === epoch).map(asMessage) };
  }
};

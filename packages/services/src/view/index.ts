import { addressByIndex, ephemeralAddress, indexByAddress, transparentAddress, walletId } from './addresses.ts';
import { assetMetadataById, assets } from './assets.ts';
import { auctions } from './auctions.ts';
import { balances } from './balances.ts';
import { witness } from './build.ts';
import { transactionInfo, transactionInfoByHash } from './history.ts';
import type { View } from './methods.ts';
import { noteByCommitment, notes, nullifierStatus } from './notes.ts';
import { appParameters, fMDParameters, gasPrices } from './parameters.ts';
import { transactionPlanner } from './planner.ts';
import { lpPositionBundle, lpStrategyCatalog, ownedPositionIds } from './positions.ts';
import { delegationsByAddressIndex, unbondingTokensByAddressIndex } from './staking.ts';
import { status, statusStream } from './status.ts';
import { latestSwaps, swapByCommitment, unclaimedSwaps } from './swaps.ts';
import { lqtVotingNotes, notesForVoting, tournamentVotes } from './votes.ts';

/**
 * The methods that need an unlocked wallet. The other three can wait for an unlock or continue after a lock, so the
 * router handles them.
 */
export const viewMethods: Omit<View, 'authorizeAndBuild' | 'witnessAndBuild' | 'broadcastTransaction'> = {
  addressByIndex,
  appParameters,
  assetMetadataById,
  assets,
  auctions,
  balances,

  delegationsByAddressIndex,
  ephemeralAddress,
  fMDParameters,
  gasPrices,
  indexByAddress,
  latestSwaps,
  lpPositionBundle,
  lpStrategyCatalog,
  lqtVotingNotes,
  noteByCommitment,
  notes,
  notesForVoting,
  nullifierStatus,
  ownedPositionIds,
  status,
  statusStream,
  swapByCommitment,
  tournamentVotes,
  transactionInfo,
  transactionInfoByHash,
  transactionPlanner,
  transparentAddress,
  unbondingTokensByAddressIndex,
  unclaimedSwaps,
  walletId,
  witness,
};

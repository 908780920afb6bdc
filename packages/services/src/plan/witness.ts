import { noteCommitment, swapCommitment } from '@gloam/crypto-wasm';
import { fromAmount, GloamError, rootOf, TOP, type Tree, treeFromBytes, witness, ZERO_HASH } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';
import {
  type ActionPlan,
  type TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { StateCommitmentProof } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { required } from '../state/call.ts';
import type { OpenWallet } from '../state/wallet.ts';

function pathTo(tree: Tree, position: bigint, commitment: Uint8Array, what: string): StateCommitmentProof {
  const proof = witness(tree, position);
  if (proof?.noteCommitment && equalBytes(proof.noteCommitment.inner, commitment)) return proof;
  throw new GloamError('failed_precondition', `This wallet holds no such ${what} at position ${position}.`);
}

/** The spend circuit does not check the path of a note worth nothing, which need not be in the tree at all. */
const dummyPath = (position: bigint, inner: Uint8Array): StateCommitmentProof =>
  new StateCommitmentProof({
    noteCommitment: { inner },
    position,
    authPath: Array.from({ length: TOP }, () => ({ sibling1: ZERO_HASH, sibling2: ZERO_HASH, sibling3: ZERO_HASH })),
  }).clone();

function pathFor(tree: Tree, { action }: ActionPlan): StateCommitmentProof | undefined {
  if (action.case === 'spend') {
    const { note, position } = action.value;
    const commitment = noteCommitment(required(note, 'note to spend'));
    if (fromAmount(note?.value?.amount) === 0n) return dummyPath(position, commitment);
    return pathTo(tree, position, commitment, 'unspent note');
  }
  if (action.case === 'swapClaim') {
    const { swapPlaintext, position } = action.value;
    return pathTo(tree, position, swapCommitment(required(swapPlaintext, 'swap to claim')), 'unclaimed swap');
  }
  if (action.case === 'delegatorVote' || action.case === 'actionLiquidityTournamentVote') {
    // The note may have been spent since the vote began. Sync keeps delegation notes in the tree for this.
    const { stakedNote, stakedNotePosition } = action.value;
    return pathTo(tree, stakedNotePosition, noteCommitment(required(stakedNote, 'note to vote with')), 'staked note');
  }
  return undefined;
}

export async function latestTree(wallet: OpenWallet): Promise<Tree> {
  const stored = await wallet.tree();
  if (!stored) throw new GloamError('failed_precondition', 'Gloam has not synced a first block yet.');
  return treeFromBytes(stored);
}

/** The paths from a plan's notes and swaps to the tree's root. */
export function witnessIn(tree: Tree, plan: TransactionPlan): WitnessData {
  const paths = plan.actions.flatMap(action => pathFor(tree, action) ?? []);
  // One note may vote and be spent in the same plan.
  const byCommitment = new Map(paths.map(path => [tables.idOf(path.noteCommitment), path]));
  return new WitnessData({ anchor: { inner: rootOf(tree) }, stateCommitmentProofs: [...byCommitment.values()] });
}

export const witnessPlan = async (wallet: OpenWallet, plan: TransactionPlan): Promise<WitnessData> =>
  witnessIn(await latestTree(wallet), plan);

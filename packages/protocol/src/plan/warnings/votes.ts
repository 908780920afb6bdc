import { bytesToHex } from '@noble/hashes/utils.js';
import { fromAmount } from '../../amount.ts';
import { assetKey } from '../../assets.ts';
import { countedOf, powerOfAll } from '../../portfolio/ballots.ts';
import { stakingTokenFlow } from '../actions/flows.ts';
import { votedThisEpoch } from '../actions/votes.ts';
import { show } from '../actions/words.ts';
import type { WarningContext, Warning } from './context.ts';

/** Warns how much of a vote the chain will count (portfolio/ballots.ts). */
export async function voteWarnings({ plan, context }: WarningContext): Promise<Warning[]> {
  const votes = plan.actions.flatMap(({ action }) => (action.case === 'delegatorVote' ? action.value : []));
  if (votes.length === 0) return [];
  const ballots = votes.map(({ proposal, stakedNote, stakedNotePosition, unbondedAmount }) => ({
    proposal,
    asset: assetKey(stakedNote?.value?.assetId),
    group: `${proposal} ${assetKey(stakedNote?.value?.assetId)}`,
    nullifier: bytesToHex(
      context.notes.find(({ position }) => position === stakedNotePosition)?.nullifier?.inner ?? new Uint8Array(),
    ),
    power: fromAmount(unbondedAmount),
  }));
  const [cast, counted] = [ballots, countedOf(ballots)].map(all => show(stakingTokenFlow(powerOfAll(all)), context));
  const repeats = await Promise.all(
    ballots.map(async ({ proposal, asset }) => (await votedThisEpoch(proposal, context)).has(asset)),
  );
  const rule = 'In an epoch it counts one note for each validator';
  if (repeats.includes(true)) {
    return [{ kind: 'uncounted', text: `The chain will count this vote or your earlier one, not both. ${rule}.` }];
  }
  if (cast !== counted)
    return [{ kind: 'uncounted', text: `The chain will count only ${counted} of these ${cast}. ${rule}.` }];
  const text = `The chain will count ${counted}. ${rule}, so another delegator's vote could displace it. Any other notes of yours can vote in a later epoch.`;
  return [{ kind: 'counted', text }];
}

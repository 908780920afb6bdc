// The member who starts a transaction is the coordinator, and collects the other members' answers. Its own nonces are
// generated and used in one step, so they are never stored.
import { frost, identifierOf, isElement } from '@gloam/crypto-wasm';
import { hexToBytes } from '@noble/hashes/utils.js';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import {
  CoordinatorRound1,
  CoordinatorRound2,
  type FollowerRound1,
  type FollowerRound2,
} from '@penumbra-zone/protobuf/penumbra/custody/threshold/v1/threshold_pb';
import { type GloamError, ifValid } from '../errors.ts';
import { commitmentsIn, commitNonces, groupOf, type Signable, signShares } from './co-sign.ts';
import { checkSender, formatMessage, parseAnyMessage, parseMessage, refuseMessage, wrongKind } from './messages.ts';
import { memberName, membersOf, ownKeyOf, type Share } from './share.ts';

/** The messages of a signing session so far. `first` has the co-signers' nonce commitments. */
export interface Gathering {
  first: string[];
  /** The coordinator's round 2 message, set once enough members have answered round 1. */
  packages?: string;
  /** The signature shares, including the coordinator's own. */
  second: string[];
}

export const NOTHING_GATHERED: Gathering = { first: [], second: [] };

const round1Answers = ({ first }: Gathering): FollowerRound1[] => first.map(line => parseMessage(line, 'commitments'));
const round2Answers = ({ second }: Gathering): FollowerRound2[] => second.map(line => parseMessage(line, 'shares'));
const sendersOf = (answers: (FollowerRound1 | FollowerRound2)[]): Uint8Array[] => answers.map(({ pk }) => pk!.inner);

/** The current round and its message, with the members who have answered and, in round 2, those who have not. */
export function roundOf(
  plan: TransactionPlan,
  gathering: Gathering,
): { round: 1 | 2; message: string; heard: string[]; awaited: string[] } {
  const chosen = sendersOf(round1Answers(gathering)).map(memberName);
  if (!gathering.packages) {
    return {
      round: 1,
      message: formatMessage(new CoordinatorRound1({ request: { case: 'plan', value: plan } })),
      heard: chosen,
      awaited: [],
    };
  }
  const done = sendersOf(round2Answers(gathering)).map(memberName);
  const heard = chosen.filter(name => done.includes(name));
  const awaited = chosen.filter(name => !done.includes(name));
  return { round: 2, message: gathering.packages, heard, awaited };
}

function checkAnswer(
  share: Share,
  { pk, sig, inner }: FollowerRound1 | FollowerRound2,
  received: Uint8Array[],
): Uint8Array {
  return checkSender(
    { key: pk?.inner, signature: sig?.inner, inner },
    { members: membersOf(share), own: ownKeyOf(share), received },
  );
}

const forAnotherPlan = (key: Uint8Array): GloamError =>
  refuseMessage(`This answer of ${memberName(key)} is for another plan, or an earlier try at this one.`);

function acceptCommitments(share: Share, signable: Signable, gathering: Gathering, answer: FollowerRound1): Gathering {
  const key = checkAnswer(share, answer, sendersOf(round1Answers(gathering)));
  if (gathering.packages)
    throw refuseMessage(`Enough members had answered before ${memberName(key)}, who need not sign.`);
  const { commitments } = answer.inner!;
  const elements = commitments.flatMap(({ hiding, binding }) => [hiding?.element, binding?.element]);
  if (commitments.length !== signable.randomizers.length || !elements.every(each => each && isElement(each)))
    throw forAnotherPlan(key);
  const next = { ...gathering, first: [...gathering.first, formatMessage(answer)] };
  if (next.first.length < share.threshold - 1) return next;

  const own = commitNonces(share, signable);
  const all = [own.answer, ...round1Answers(next)];
  const packages = new CoordinatorRound2({
    signingPackages: signable.randomizers.map((_, i) => ({
      allCommitments: all.map(({ pk, inner }) => ({
        identifier: hexToBytes(identifierOf(pk!.inner)),
        commitments: inner!.commitments[i],
      })),
    })),
  });
  return {
    ...next,
    packages: formatMessage(packages),
    second: [formatMessage(signShares(share, signable, own.nonces, packages))],
  };
}

function acceptShares(
  share: Share,
  { effectHash, randomizers }: Signable,
  gathering: Gathering,
  answer: FollowerRound2,
): Gathering {
  const key = checkAnswer(share, answer, sendersOf(round2Answers(gathering)));
  const lists = commitmentsIn(parseMessage(gathering.packages!, 'packages'));
  const { shares } = answer.inner!;
  const isValidShare = (randomizer: Uint8Array, i: number) =>
    frost.verifyShare(groupOf(share, randomizer), lists[i]!, effectHash, identifierOf(key), shares[i]!.scalar);
  if (shares.length !== randomizers.length || !ifValid(() => randomizers.every(isValidShare)))
    throw forAnotherPlan(key);
  return { ...gathering, second: [...gathering.second, formatMessage(answer)] };
}

export function takeAnswer(share: Share, signable: Signable, gathering: Gathering, typed: string): Gathering {
  const found = parseAnyMessage(typed);
  if (found.kind === 'commitments') return acceptCommitments(share, signable, gathering, found.message);
  if (found.kind === 'shares' && gathering.packages) return acceptShares(share, signable, gathering, found.message);
  throw wrongKind(found.kind, gathering.packages ? 'shares' : 'commitments');
}

/** The aggregated signatures, one for each randomizer. Undefined until every signature share has arrived. */
export function signaturesFrom(
  share: Share,
  { effectHash, randomizers }: Signable,
  gathering: Gathering,
): Uint8Array[] | undefined {
  if (gathering.second.length < share.threshold) return undefined;
  const lists = commitmentsIn(parseMessage(gathering.packages!, 'packages'));
  const answers = round2Answers(gathering);
  return randomizers.map((randomizer, i) => {
    const shares = answers.map(({ pk, inner }) => [identifierOf(pk!.inner), inner!.shares[i]!.scalar] as const);
    return frost.aggregate(groupOf(share, randomizer), lists[i]!, effectHash, Object.fromEntries(shares));
  });
}

// Which signatures a plan needs, and the check of those that come from outside.
import { effectHashOf, parseViewingKey, randomizedKey, verifySignature } from '@gloam/crypto-wasm';
import { equalBytes } from '@noble/curves/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  AuthorizationData,
  type TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from '../errors.ts';

export const NO_VALIDATOR_SIGNATURE = 'Only a wallet whose phrase is in Gloam can sign as a validator.';

/** One list each for the spends, the votes and the tournament votes. */
export type ListsByActionKind = Uint8Array[][];

export const randomizersOf = ({ actions }: TransactionPlan): ListsByActionKind =>
  ['spend', 'delegatorVote', 'actionLiquidityTournamentVote'].map(kind =>
    actions.flatMap(({ action }) =>
      action.case === kind && action.value && 'randomizer' in action.value ? [action.value.randomizer] : [],
    ),
  );

export const signaturesIn = ({ spendAuths, delegatorVoteAuths, lqtVoteAuths }: AuthorizationData): ListsByActionKind =>
  [spendAuths, delegatorVoteAuths, lqtVoteAuths].map(list => list.map(({ inner }) => inner));

export function authorizationOf(effectHash: Uint8Array, signatures: ListsByActionKind): AuthorizationData {
  const wrap = (bytes: Uint8Array) => ({ inner: Uint8Array.from(bytes) });
  const [spendAuths, delegatorVoteAuths, lqtVoteAuths] = signatures.map(list => list.map(wrap));
  return new AuthorizationData({ effectHash: wrap(effectHash), spendAuths, delegatorVoteAuths, lqtVoteAuths });
}

/** Throws unless the plan has all its signatures, each over its effect hash and under its own randomized key. */
export async function checkSignatures(
  plan: TransactionPlan,
  key: FullViewingKey,
  authorization: AuthorizationData,
): Promise<void> {
  const refuse = (why: string) => new GloamError('invalid_argument', `${why} Nothing was sent.`);
  const effectHash = await effectHashOf(plan, key);
  const { ak } = parseViewingKey(key);
  if (!equalBytes(effectHash, authorization.effectHash?.inner ?? new Uint8Array())) {
    throw refuse('These signatures are for another transaction, or of another wallet.');
  }
  for (const [kind, randomizers] of randomizersOf(plan).entries()) {
    const signatures = signaturesIn(authorization)[kind]!;
    if (signatures.length !== randomizers.length) {
      throw refuse(`The signer gave ${signatures.length} signatures where ${randomizers.length} are needed.`);
    }
    if (
      !randomizers.every((randomizer, i) => verifySignature(randomizedKey(ak, randomizer), effectHash, signatures[i]!))
    ) {
      throw refuse("A signature is not this wallet's, or was altered on its way.");
    }
  }
}

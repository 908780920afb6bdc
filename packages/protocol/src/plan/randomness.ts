// A site that builds its own plan picks the plan's secrets. Nothing can prove them random, but obvious failures are
// refused: a known randomizer links a spend to the wallet's key, a known blinding or seed reveals an amount or a note
// to everyone, and two notes with one seed can share a commitment, in which case wallets keep only one.
import { fieldBytes, Fq, Fr, reduceToFq, reduceToFr } from '@gloam/crypto-wasm';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { bytesToHex, randomBytes as secureRandomBytes } from '@noble/hashes/utils.js';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from '../errors.ts';
import type { PlanContext, PlannerState } from './state.ts';

interface FreshSecrets {
  bytes: (length: number) => Uint8Array<ArrayBuffer>;
  seed: () => Uint8Array<ArrayBuffer>;
  scalar: () => Uint8Array<ArrayBuffer>;
  proofBlindings: () => Record<'proofBlindingR' | 'proofBlindingS', Uint8Array<ArrayBuffer>>;
}

/** Makes the secrets of a new plan. */
export function freshSecrets({ randomBytes = secureRandomBytes }: PlannerState): FreshSecrets {
  const bytes = (length: number) => Uint8Array.from(randomBytes(length));
  // Reducing twice the field's width leaves no measurable bias.
  const element = () => fieldBytes(reduceToFq(randomBytes(64)));
  return {
    bytes,
    seed: () => bytes(32),
    scalar: () => fieldBytes(reduceToFr(randomBytes(64))),
    proofBlindings: () => ({ proofBlindingR: element(), proofBlindingS: element() }),
  };
}

/** Thirty-two random bytes take fewer distinct values than this less than once in 2⁵⁰ tries. */
const MIN_DISTINCT_BYTES = 16;

/** `below` is the order of the field that the secret is an element of, if it is one. */
type Secret = [name: string, bytes: Uint8Array, below?: bigint];

function* secretsOf(plan: TransactionPlan): Generator<Secret> {
  for (const { action } of plan.actions) {
    switch (action.case) {
      case 'spend':
        yield ['spend randomizer', action.value.randomizer, Fr.ORDER];
        yield ['value blinding', action.value.valueBlinding, Fr.ORDER];
        break;
      case 'output':
        yield ['note seed', action.value.rseed];
        yield ['value blinding', action.value.valueBlinding, Fr.ORDER];
        break;
      case 'swap':
        yield ['swap seed', action.value.swapPlaintext?.rseed ?? new Uint8Array()];
        yield ['fee blinding', action.value.feeBlinding, Fr.ORDER];
        break;
      case 'undelegateClaim':
        yield ['value blinding', action.value.balanceBlinding, Fr.ORDER];
        break;
      case 'delegatorVote':
      case 'actionLiquidityTournamentVote':
        yield ['vote randomizer', action.value.randomizer, Fr.ORDER];
        break;
      case 'swapClaim':
        break;
      default:
        continue;
    }
    yield ['proof blinding', action.value.proofBlindingR, Fq.ORDER];
    yield ['proof blinding', action.value.proofBlindingS, Fq.ORDER];
  }
  for (const { rseed } of plan.detectionData?.cluePlans ?? []) yield ['clue seed', rseed];
  if (plan.memo) yield ['memo key', plan.memo.key];
}

const weakSecret = (name: string, flaw: string): GloamError =>
  new GloamError('invalid_argument', `A ${name} in the plan ${flaw}, which could expose or lose funds.`);

export function checkRandomness(plan: TransactionPlan, { notes, swaps }: PlanContext): void {
  const seeded = [...notes.map(({ note }) => note), ...swaps.map(({ swap }) => swap)];
  const seen = new Set(seeded.flatMap(each => (each ? bytesToHex(each.rseed) : [])));
  for (const [name, bytes, fieldOrder] of secretsOf(plan)) {
    if (bytes.length !== 32 || (fieldOrder && bytesToNumberLE(bytes) >= fieldOrder)) {
      throw new GloamError('invalid_argument', `The plan has a malformed ${name}.`);
    }
    const hex = bytesToHex(bytes);
    if (new Set(bytes).size < MIN_DISTINCT_BYTES) throw weakSecret(name, 'is not random');
    if (seen.has(hex)) throw weakSecret(name, 'is used twice');
    seen.add(hex);
  }
}

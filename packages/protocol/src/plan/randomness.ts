// A site that builds its own plan picks its secrets. Nothing can prove them random, but the evident failures are
// refused: a known randomizer links a spend to the wallet's key, a known blinding or seed shows an amount or a note to
// everyone, and two notes with one seed can share a commitment, of which wallets keep only one.
import { Fq, Fr } from '@gloam/crypto-wasm/fields';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { GloamError } from '../errors.ts';

/** Thirty-two random bytes take fewer distinct values than this less than once in 2⁵⁰ tries. */
const MIN_DISTINCT_BYTES = 16;

/** `below` is the order of the field that the secret is an element of, if it is one. */
type Secret = [name: string, bytes: Uint8Array, below?: bigint];

function* secretsOf(plan: TransactionPlan): Generator<Secret> {
  for (const { action } of plan.actions) {
    if (action.case === 'spend') yield ['spend randomizer', action.value.randomizer, Fr.ORDER];
    else if (action.case === 'output') yield ['note seed', action.value.rseed];
    else continue;
    yield ['value blinding', action.value.valueBlinding, Fr.ORDER];
    yield ['proof blinding', action.value.proofBlindingR, Fq.ORDER];
    yield ['proof blinding', action.value.proofBlindingS, Fq.ORDER];
  }
  for (const { rseed } of plan.detectionData?.cluePlans ?? []) yield ['clue seed', rseed];
  if (plan.memo) yield ['memo key', plan.memo.key];
}

export function checkRandomness(plan: TransactionPlan, notes: readonly SpendableNoteRecord[]): void {
  const seen = new Set(notes.flatMap(({ note }) => (note ? bytesToHex(note.rseed) : [])));
  for (const [name, bytes, below] of secretsOf(plan)) {
    if (bytes.length !== 32 || (below && bytesToNumberLE(bytes) >= below)) {
      throw new GloamError('invalid_argument', `The plan has a malformed ${name}.`);
    }
    const hex = bytesToHex(bytes);
    const flaw = new Set(bytes).size < MIN_DISTINCT_BYTES ? 'is not random' : seen.has(hex) && 'is used twice';
    if (flaw) {
      throw new GloamError('invalid_argument', `A ${name} in the plan ${flaw}, which could expose or lose funds.`);
    }
    seen.add(hex);
  }
}

// Plans with valid witnesses for every circuit. Every blinding factor comes from a label, so each proof is repeatable.
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { SwapPlaintext } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { TransactionPlan, WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { assetIdOf } from '../../asset-id.ts';
import { fieldBytes, reduceToFq, reduceToFr } from '../../fields.ts';
import { noteCommitment } from '../../note.ts';
import { fullViewingKeyOf } from '../../official/spend-key.ts';
import { hashTreeLeaves, hashTreeNodes } from '../../poseidon.ts';
import { swapCommitment } from '../../swap.ts';
import { addressAt, parseViewingKey } from '../../viewing-key.ts';

export const PHRASE = `${'abandon '.repeat(11)}about`;
export const fullViewingKey = await fullViewingKeyOf(PHRASE);

const address = addressAt(parseViewingKey(fullViewingKey), { account: 0 });
const seed = label => sha256(new TextEncoder().encode(label));
const scalar = label => fieldBytes(reduceToFr(seed(label)));
const blinding = label => ({ proofBlindingR: scalar(`${label} r`), proofBlindingS: scalar(`${label} s`) });
const valueOf = lo => ({ amount: { lo }, assetId: { inner: assetIdOf('upenumbra') } });

const note = new Note({ address, value: valueOf(1_000_000n), rseed: seed('note') });
const [asset1, asset2] = ['upenumbra', 'ugm']
  .map(denom => ({ inner: assetIdOf(denom) }))
  .sort((a, b) => (reduceToFq(a.inner) < reduceToFq(b.inner) ? -1 : 1));
const swapPlaintext = new SwapPlaintext({
  tradingPair: { asset1, asset2 },
  delta1I: { lo: 300n },
  delta2I: {},
  claimFee: { amount: { lo: 7n } },
  claimAddress: address,
  rseed: seed('swap'),
});

/** The note and the swap lie side by side, first in block 9 of epoch 3. */
const POSITION = (3n << 32n) + (9n << 16n);

export function witnessOf(commitments) {
  const leaves = [0, 1, 2, 3].map(i => hashTreeLeaves(commitments[i] ?? scalar(`leaf ${i}`)));
  const paths = commitments.map((_, i) => [leaves.toSpliced(i, 1)]);
  let hash = hashTreeNodes(1, concatBytes(...leaves));
  for (let height = 2; height <= 24; height++) {
    const siblings = [0, 1, 2].map(i => scalar(`sibling ${height} ${i}`));
    const place = Number((POSITION >> BigInt(2 * (height - 1))) & 3n);
    hash = hashTreeNodes(height, concatBytes(...siblings.toSpliced(place, 0, hash)));
    for (const path of paths) path.unshift(siblings);
  }
  return new WitnessData({
    anchor: { inner: hash },
    stateCommitmentProofs: commitments.map((inner, i) => ({
      noteCommitment: { inner },
      position: POSITION + BigInt(i),
      authPath: paths[i].map(([sibling1, sibling2, sibling3]) => ({ sibling1, sibling2, sibling3 })),
    })),
  });
}

const witness = witnessOf([noteCommitment(note), swapCommitment(swapPlaintext)]);
const vote = { stakedNote: note, stakedNotePosition: POSITION, startPosition: 4n << 32n, randomizer: scalar('vote') };

export const output = (amount, label = `output ${amount}`) => ({
  case: 'output',
  value: {
    value: valueOf(amount),
    destAddress: address,
    rseed: seed(label),
    valueBlinding: scalar(label),
    ...blinding(label),
  },
});

/** One action of each kind that has a proof. */
export const ACTIONS = Object.fromEntries(
  Object.entries({
    spend: { note, position: POSITION, randomizer: scalar('randomizer'), valueBlinding: scalar('spend') },
    output: output(250_000n).value,
    swap: { swapPlaintext, feeBlinding: scalar('fee') },
    swapClaim: {
      swapPlaintext,
      position: POSITION + 1n,
      epochDuration: 20n,
      outputData: {
        tradingPair: { asset1, asset2 },
        delta1: { lo: 1000n },
        delta2: { lo: 40n },
        lambda1: { lo: 20n },
        lambda2: { lo: 1800n },
        unfilled1: { lo: 100n },
        unfilled2: {},
        height: 69n,
        sctPositionPrefix: POSITION,
      },
    },
    undelegateClaim: {
      validatorIdentity: { ik: fullViewingKey.inner.slice(0, 32) },
      penalty: { inner: new Uint8Array(32).fill(0xe6, 16) },
      unbondingAmount: { lo: 5000n },
      balanceBlinding: scalar('claim'),
      unbondingStartHeight: 40n,
    },
    delegatorVote: { ...vote, proposal: 2n, vote: { vote: 2 }, unbondedAmount: { lo: 1_000_000n } },
    actionLiquidityTournamentVote: { ...vote, incentivized: { denom: 'ugm' }, rewardsRecipient: address },
  }).map(([kind, value]) => [kind, { case: kind, value: { ...value, ...blinding(kind) } }]),
);

/** What a prover needs for a transaction of these actions. */
export const requestFor = (...actions) => ({
  fullViewingKey,
  witness,
  plan: new TransactionPlan({
    actions: actions.map(action => ({ action })),
    transactionParameters: { chainId: 'gloam-test', fee: { amount: { lo: 1000n } } },
    memo: { key: seed('memo'), plaintext: { returnAddress: address, text: 'Thanks' } },
  }),
});

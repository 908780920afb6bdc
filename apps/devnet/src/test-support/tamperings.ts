// Ways to spoil a valid payment. Each is signed again where needed, so that it passes every check before its own.
import { toAmount } from '@gloam/protocol';
import { fieldBytes, Fr, reduceToFr } from '@gloam/crypto-wasm';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

const partsOf = transaction => {
  const [spend, output, change] = transaction.body.actions.map(({ action }) => action.value);
  return {
    transaction,
    body: transaction.body,
    parameters: transaction.body.transactionParameters,
    spend,
    output,
    change,
  };
};

const edited = edit => kit => {
  const transaction = kit.payment.clone();
  edit(partsOf(transaction), kit);
  return transaction;
};
const rebound = edit => kit => kit.rebind(edited(edit)(kit));
const resigned = edit => kit => kit.resign(edited(edit)(kit));

const flip = (bytes, at) => void (bytes[at] ^= 1);
const NOT_CANONICAL = new Uint8Array(32).fill(0xff);

/** The same s, plus the group's order. */
const unreduce = ({ inner }) => inner.set(fieldBytes(reduceToFr(inner.subarray(32)) + Fr.ORDER), 32);

const BINDING = /binding signature failed to verify/;
const SPEND_SIGNATURE = /spend auth signature failed to verify/;
const SPEND_PROOF = /a spend proof did not verify/;
const OUTPUT_PROOF = /output proof did not verify/;
const MALFORMED = /^decoding transaction/;

const table = [
  ['a changed binding signature', BINDING, edited(({ transaction }) => flip(transaction.bindingSig.inner, 32))],
  [
    'a binding signature whose scalar is not reduced',
    BINDING,
    edited(({ transaction }) => unreduce(transaction.bindingSig)),
  ],
  ['a memo changed after signing', BINDING, edited(({ body }) => flip(body.memo.inner, 0))],
  [
    'a fee that the notes do not cover',
    BINDING,
    resigned(({ parameters }, kit) => (parameters.fee.amount = toAmount(kit.fee + 1n))),
  ],
  [
    'an output paid twice from one note',
    BINDING,
    kit => kit.assemble([...kit.payment.body.actions, kit.payment.body.actions[1]], kit.fee),
  ],

  ['a changed spend signature', SPEND_SIGNATURE, rebound(({ spend }) => flip(spend.authSig.inner, 32))],
  ['a spend signature whose scalar is not reduced', SPEND_SIGNATURE, rebound(({ spend }) => unreduce(spend.authSig))],
  ['a memo changed without the spend key', SPEND_SIGNATURE, rebound(({ body }) => flip(body.memo.inner, 0))],
  [
    'a ciphertext changed without the spend key',
    SPEND_SIGNATURE,
    rebound(({ output }) => flip(output.body.notePayload.encryptedNote.inner, 0)),
  ],
  [
    'a clue changed without the spend key',
    SPEND_SIGNATURE,
    rebound(({ body }) => flip(body.detectionData.fmdClues[0].inner, 0)),
  ],
  [
    'an expiry added without the spend key',
    SPEND_SIGNATURE,
    rebound(({ parameters }) => (parameters.expiryHeight = 1n << 40n)),
  ],

  [
    "a spend with another action's proof",
    SPEND_PROOF,
    rebound(({ spend, output }) => (spend.proof.inner = output.proof.inner)),
  ],
  ['a spend proof that is no curve points', SPEND_PROOF, rebound(({ spend }) => spend.proof.inner.fill(0xff))],
  ["a nullifier that is not the note's", SPEND_PROOF, resigned(({ spend }) => flip(spend.body.nullifier.inner, 0))],
  ['an anchor other than the proved one', SPEND_PROOF, edited(({ transaction }) => transaction.anchor.inner.fill(0))],
  [
    "an output with another output's proof",
    OUTPUT_PROOF,
    rebound(({ output, change }) => (output.proof = change.proof)),
  ],
  [
    'a note commitment other than the proved one',
    OUTPUT_PROOF,
    resigned(({ output }) => flip(output.body.notePayload.noteCommitment.inner, 0)),
  ],

  [
    'a missing clue',
    /equal number of outputs and FMD clues/,
    resigned(({ body }) => body.detectionData.fmdClues.pop()),
  ],
  [
    'a clue too many',
    /equal number of outputs and FMD clues/,
    resigned(
      ({
        body: {
          detectionData: { fmdClues },
        },
      }) => fmdClues.push(fmdClues[0]),
    ),
  ],
  [
    'a clue of another precision',
    /invalid clue precision/,
    resigned(({ body }) => (body.detectionData.fmdClues[1].inner[64] = 5)),
  ],
  [
    'a clue of an impossible precision',
    /Precision 25 is larger than/,
    resigned(({ body }) => (body.detectionData.fmdClues[1].inner[64] = 25)),
  ],
  ['outputs without a memo', /must have memo if outputs present/, resigned(({ body }) => (body.memo = undefined))],
  [
    'a memo without outputs',
    /cannot have memo if no outputs present/,
    kit => {
      const transaction = kit.conflicting.clone();
      transaction.body.memo = kit.payment.body.memo;
      return kit.resign(transaction);
    },
  ],
  ['no actions', /must have more than 0 actions/, kit => kit.assemble([], 0n)],

  [
    "another chain's id",
    /chain ID 'penumbra-1' must match/,
    resigned(({ parameters }) => (parameters.chainId = 'penumbra-1')),
  ],
  ['no chain id', /chain ID '' must match/, resigned(({ parameters }) => (parameters.chainId = ''))],
  [
    'an expiry in the past',
    /expiry height '1' must be greater than or equal/,
    resigned(({ parameters }) => (parameters.expiryHeight = 1n)),
  ],
  [
    'an anchor that the chain never had',
    /is not a valid SCT root/,
    async kit => {
      const transaction = kit.assemble([await kit.emptyOutput()], 0n);
      flip(transaction.anchor.inner, 0);
      return transaction;
    },
  ],

  [
    'a fee one unit short',
    /fee must be greater than or equal to the transaction base price/,
    async kit => kit.assemble([...kit.payment.body.actions.slice(0, 2), await kit.largerChange()], kit.fee - 1n),
  ],
  [
    'no fee in the second fee asset',
    /base price \(supplied: 0, base: 1097\)/,
    async kit => kit.assemble([await kit.emptyOutput()], 0n, 'ugm'),
  ],
  [
    'a fee in an asset with no gas price',
    /fee token passet1\w+ not recognized/,
    async kit => kit.assemble([await kit.emptyOutput()], 0n, 'ugn'),
  ],
  [
    'one note spent twice',
    /nullifier \w+ was already spent/,
    kit => kit.assemble([kit.payment.body.actions[0], kit.payment.body.actions[0]], 2n * kit.noteAmount),
  ],

  ['no body', MALFORMED, edited(({ transaction }) => (transaction.body = undefined))],
  ['no anchor', MALFORMED, edited(({ transaction }) => (transaction.anchor = undefined))],
  ['no fee', MALFORMED, edited(({ parameters }) => (parameters.fee = undefined))],
  ['an action of no kind', MALFORMED, edited(({ body }) => body.actions.push(new Action()))],
  [
    'a balance commitment outside the group',
    MALFORMED,
    edited(({ output }) => (output.body.balanceCommitment.inner = NOT_CANONICAL)),
  ],
  [
    'a backreference of the wrong length',
    MALFORMED,
    resigned(({ spend }) => (spend.body.encryptedBackref = new Uint8Array(5))),
  ],
  ['a short proof', MALFORMED, rebound(({ spend }) => (spend.proof.inner = spend.proof.inner.slice(1)))],
  [
    'a short ciphertext',
    MALFORMED,
    resigned(({ output }) => (output.body.notePayload.encryptedNote.inner = new Uint8Array(175))),
  ],
  ['a short clue', MALFORMED, resigned(({ body }) => (body.detectionData.fmdClues[0].inner = new Uint8Array(67)))],
  ['an overlong memo', MALFORMED, resigned(({ body }) => (body.memo.inner = new Uint8Array(529)))],
  ['bytes that are cut off', MALFORMED, kit => ({ toBinary: () => kit.payment.toBinary().slice(0, -1) })],
];

/**
 * `build(kit)` gives the bytes to broadcast, and `reason` matches the log of either node. They need the default gas
 * prices, a height of 2 or more, and the payment's note unspent.
 */
export const TAMPERINGS = table.map(([name, reason, make]) => ({
  name,
  reason,
  build: async kit => (await make(kit)).toBinary(),
}));

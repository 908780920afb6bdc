// A payment as the wallet would plan it, from a new wallet to another.
import { randomBytes } from 'node:crypto';
import {
  addressAt,
  assetIdOf,
  fullViewingKeyOf,
  noteCommitment,
  nullifierOf,
  parseViewingKey,
} from '@gloam/crypto-wasm';
import { createTree, endBlock, insert, rootOf, toAmount, witness } from '@gloam/protocol';
import { planTransaction } from '@gloam/protocol/plan';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { FmdParameters, Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { WitnessData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { generateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';

/** The messages are protobuf bytes. */
export interface Payment {
  readonly phrase: string;
  readonly plan: Uint8Array;
  readonly witness: Uint8Array;
  readonly fullViewingKey: Uint8Array;
}

const NOTE_AMOUNT = 10_000_000n;
const STAKING_TOKEN = { inner: assetIdOf('upenumbra') };

async function newWallet() {
  const phrase = generateMnemonic(wordlist);
  const fullViewingKey = await fullViewingKeyOf(phrase);
  const key = parseViewingKey(fullViewingKey);
  return { phrase, fullViewingKey, key, address: addressAt(key, { account: 0 }) };
}

/** Spends this many notes into two outputs: the payment and the change. */
export async function paymentOf(noteCount: number): Promise<Payment> {
  const { phrase, fullViewingKey, key, address } = await newWallet();
  const recipient = await newWallet();
  const valueOf = (amount: bigint) => ({ amount: toAmount(amount), assetId: STAKING_TOKEN });

  const tree = createTree();
  const notes = Array.from({ length: noteCount }, () => {
    const note = new Note({ address, value: valueOf(NOTE_AMOUNT), rseed: new Uint8Array(randomBytes(32)) });
    const inner = noteCommitment(note);
    const position = insert(tree, inner, 'keep');
    const nullifier = { inner: nullifierOf(key, position, inner) };
    return new SpendableNoteRecord({
      note,
      position,
      nullifier,
      noteCommitment: { inner },
      addressIndex: { account: 0 },
    });
  });
  endBlock(tree);

  const amount = NOTE_AMOUNT * BigInt(noteCount) - NOTE_AMOUNT / 2n;
  const plan = planTransaction(
    new TransactionPlannerRequest({
      outputs: [{ address: recipient.address, value: valueOf(amount) }],
      memo: { text: 'Benchmark', returnAddress: address },
    }),
    {
      key,
      notes,
      chainId: 'gloam-bench',
      height: 1n,
      metadataOf: () => undefined,
      gasPrices: new GasPrices({ blockSpacePrice: 60n, compactBlockSpacePrice: 1556n, verificationPrice: 16n }),
      altGasPrices: [],
      fmdParameters: new FmdParameters(),
    },
  );
  const stateCommitmentProofs = notes.map(({ position }) => witness(tree, position)!);
  return {
    phrase,
    plan: plan.toBinary(),
    witness: new WitnessData({ anchor: { inner: rootOf(tree) }, stateCommitmentProofs }).toBinary(),
    fullViewingKey: fullViewingKey.toBinary(),
  };
}

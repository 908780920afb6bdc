// Builds a transaction from actions that need no proof, such as a relay or a withdrawal, and funds it from one note.
import { createClient } from '@connectrpc/connect';
import { fieldBytes, fullViewingKeyOf, parseViewingKey, reduceToFr } from '@gloam/crypto-wasm';
import { addGas, baseFee, fromAmount, gasOf, OUTPUT_GAS, SPEND_GAS, STAKING_TOKEN_ID, toAmount } from '@gloam/protocol';
import type { NodeClient } from '@gloam/node';
import { randomBytes } from '@noble/hashes/utils.js';
import { CnidariumService } from '@penumbra-zone/protobuf';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import {
  type ActionPlan,
  type Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { proveAndSign } from './prove.ts';
import { scanChain } from './scan.ts';

interface TransactionRequest {
  /** The recovery phrase of the wallet that pays. */
  phrase: string;
  actions: ActionPlan[];
  /** What the actions take out of the shielded pool, in upenumbra. */
  cost?: bigint;
}

const seed = (): Uint8Array<ArrayBuffer> => Uint8Array.from(randomBytes(32));
const scalar = (): Uint8Array<ArrayBuffer> => fieldBytes(reduceToFr(randomBytes(64)));
const blindings = () => ({ valueBlinding: scalar(), proofBlindingR: scalar(), proofBlindingS: scalar() });

async function cluePrecision(node: NodeClient): Promise<bigint> {
  const key = 'shielded_pool/fmd_parameters/current';
  const { value } = await createClient(CnidariumService, node.transport).keyValue({ key });
  return BigInt(FmdParameters.fromBinary(value?.value ?? new Uint8Array()).precisionBits);
}

export async function buildTransaction(
  node: NodeClient,
  { phrase, actions, cost = 0n }: TransactionRequest,
): Promise<Transaction> {
  const { notes, tree } = await scanChain(node, parseViewingKey(await fullViewingKeyOf(phrase)));
  const { appParameters } = await node.app.appParameters({});
  const prices = appParameters?.feeParams?.fixedGasPrices;
  if (!prices) throw new Error('The node names no gas prices.');

  const fee = baseFee(addGas(addGas(gasOf(actions), SPEND_GAS), OUTPUT_GAS), prices);
  const funding = notes.find(
    ({ note: { value } }) => STAKING_TOKEN_ID.equals(value?.assetId) && fromAmount(value?.amount) >= cost + fee,
  );
  if (!funding)
    throw new Error(`The paying wallet has no note of ${cost + fee} upenumbra. Give it one in the genesis.`);
  const { note, position } = funding;
  const change = { assetId: STAKING_TOKEN_ID, amount: toAmount(fromAmount(note.value?.amount) - cost - fee) };
  const plan = new TransactionPlan({
    actions: [
      { action: { case: 'spend', value: { note, position, randomizer: scalar(), ...blindings() } } },
      {
        action: { case: 'output', value: { value: change, destAddress: note.address, rseed: seed(), ...blindings() } },
      },
      ...actions,
    ],
    transactionParameters: { chainId: appParameters.chainId, fee: { amount: toAmount(fee) } },
    detectionData: { cluePlans: [{ address: note.address, rseed: seed(), precisionBits: await cluePrecision(node) }] },
    memo: { plaintext: { returnAddress: note.address }, key: seed() },
  });
  return proveAndSign(phrase, plan, tree);
}

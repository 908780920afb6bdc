import { assetIdBytes } from '@gloam/crypto-wasm/asset-id';
import { fromAmount } from '@gloam/protocol/amount';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Fee } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import {
  Transaction,
  type TransactionBody,
  type TransactionParameters,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { STAKING_ASSET_ID } from '../chain/denoms.ts';
import type { ActionHandler, TransactionContext } from './actions/handler.ts';
import { handlerFor } from './actions/index.ts';
import { fieldElement, present, SIGNATURE_BYTES, sized } from './fields.ts';
import { effectHash } from './hashes.ts';
import { during, ensure, Rejection } from './rejection.ts';

const CLUE_BYTES = 68;
const MEMO_BYTES = 528;

/** A transaction whose every field is present and well formed. */
export interface DecodedTransaction extends TransactionContext {
  /** As it was sent. CometBFT knows a transaction by the hash of these, which is its id only if they are canonical. */
  bytes: Uint8Array;
  /** In canonical form. */
  message: Transaction;
  body: TransactionBody;
  parameters: TransactionParameters;
  fee: { amount: bigint; assetId: Uint8Array };
  clues: Uint8Array[];
  bindingSignature: Uint8Array;
  actions: ActionHandler[];
}

function parse(bytes: Uint8Array): Transaction {
  try {
    return Transaction.fromBinary(bytes, { readUnknownFields: false });
  } catch {
    throw new Rejection('failed to decode Protobuf message');
  }
}

/** Also rewrites the fee's asset as the chain does: as bytes, or absent for the staking token. */
function readFee(fee: Fee): DecodedTransaction['fee'] {
  let assetId: Uint8Array;
  try {
    assetId = fee.assetId ? assetIdBytes(fee.assetId) : STAKING_ASSET_ID;
  } catch {
    throw new Rejection('malformed fee asset');
  }
  fee.assetId = equalBytes(assetId, STAKING_ASSET_ID) ? undefined : new AssetId({ inner: assetId });
  return { amount: fromAmount(present(fee.amount, 'fee amount')), assetId };
}

/**
 * The chain hashes a transaction as it would encode it again, not as it was sent. So unknown fields are dropped, and
 * the fee and the memo are put in canonical form, before any hash is taken.
 */
export const decodeTransaction = (bytes: Uint8Array): DecodedTransaction =>
  during('decoding transaction', () => {
    const message = parse(bytes);
    const body = present(message.body, 'body');
    const actions = body.actions.map(handlerFor);
    if (body.memo) {
      ensure(body.memo.inner.length <= MEMO_BYTES, 'provided memo ciphertext exceeds maximum memo size');
      const padded = new Uint8Array(MEMO_BYTES);
      padded.set(body.memo.inner);
      body.memo.inner = padded;
    }
    const clues = (body.detectionData?.fmdClues ?? []).map(clue => sized(clue.inner, CLUE_BYTES, 'clue'));
    const parameters = present(body.transactionParameters, 'transaction parameters');
    const fee = readFee(present(parameters.fee, 'fee'));
    return {
      bytes,
      message,
      body,
      parameters,
      fee,
      clues,
      actions,
      bindingSignature: sized(message.bindingSig?.inner, SIGNATURE_BYTES, 'binding signature'),
      anchor: fieldElement(message.anchor?.inner, 'anchor'),
      effectHash: effectHash(body),
      id: sha256(message.toBinary()),
    };
  });

// A swap joins its block's batch, and a claim later mints its share of the output. Each handler rewrites its action in
// canonical form, which is what the chain hashes.
import { decode } from '@gloam/crypto-wasm';
import { fromAmount } from '@gloam/protocol';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import {
  type BatchSwapOutputData,
  EventSwap,
  EventSwapClaim,
  type Swap,
  type SwapBody,
  type SwapClaim,
  type SwapClaimBody,
} from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { addPayload } from '../core/notes.ts';
import { PARAMETERS } from '../state/slots.ts';
import type { ActionHandler } from '../core/handler.ts';
import { checkUnspent, nullify } from '../core/nullifiers.ts';
import { proofHolds } from '../core/proof.ts';
import { fieldElement, present, PROOF_BYTES, readFee, sized } from '../core/fields.ts';
import { during, ensure } from '../core/rejection.ts';
import { commitInClear, type AssetAmount, type Pair, pairMessage, pairOf } from '../core/assets.ts';
import { changeBalance } from './balances.ts';
import { batchAt } from './slots.ts';

const SWAP_CIPHERTEXT_BYTES = 272;

function readInputs(body: SwapBody): [AssetAmount, AssetAmount] {
  const pair = pairOf(present(body.tradingPair, 'missing trading_pair'));
  body.tradingPair = pairMessage(pair);
  return [
    { asset: pair[0], amount: fromAmount(present(body.delta1I, 'missing delta_1')) },
    { asset: pair[1], amount: fromAmount(present(body.delta2I, 'missing delta_2')) },
  ];
}

export function swapHandler(swap: Swap): ActionHandler {
  sized(present(swap.proof, 'missing swap proof').inner, PROOF_BYTES, 'swap proof malformed');
  const body = present(swap.body, 'missing swap body');
  const { inputs, claimFee, payload } = during('swap body malformed', () => {
    const inputs = readInputs(body);
    const claimFee = present(
      decode(present(body.feeCommitment, 'missing fee_commitment').inner),
      'Invalid valid commitment',
    );
    const payload = present(body.payload, 'missing payload');
    fieldElement(present(payload.commitment, 'missing commitment').inner, 'Invalid note commitment');
    sized(payload.encryptedSwap, SWAP_CIPHERTEXT_BYTES, 'expected correct length swap ciphertext');
    return { inputs, claimFee, payload };
  });

  return {
    balanceCommitment: claimFee.subtract(commitInClear(inputs)),

    async checkStateless({ anchor }, checkProof = proofHolds) {
      ensure(inputs[0].asset !== inputs[1].asset, 'Trading pair must be distinct');
      ensure(await checkProof({ case: 'swap', value: swap }, anchor), 'a swap proof did not verify');
    },

    checkStateful(state) {
      ensure(PARAMETERS.dexParams.read(state).isEnabled, 'Dex MUST be enabled to process swap actions.');
    },

    execute(state, { id }) {
      for (const { asset, amount } of inputs) changeBalance(state, asset, amount);
      addPayload(state, { case: 'swap', value: { swap: payload } }, { case: 'transaction', value: { id } });
      const { tradingPair, delta1I, delta2I } = body;
      state.pending.events.push(new EventSwap({ tradingPair, delta1I, delta2I, swapCommitment: payload.commitment }));
    },
  };
}

function readBatch(batch: BatchSwapOutputData): Pair {
  ensure(BigInt.asUintN(16, batch.sctPositionPrefix) === 0n, 'sct_position_prefix.commitment() != 0');
  for (const field of ['delta1', 'delta2', 'lambda1', 'lambda2', 'unfilled1', 'unfilled2'] as const) {
    ensure(batch[field], `Missing ${field.replace(/\d/, '_$&')}`);
  }
  const pair = pairOf(present(batch.tradingPair, 'Missing trading_pair'));
  // The chain keeps 48 bits of a position, and ignores the epoch's starting height.
  const sctPositionPrefix = BigInt.asUintN(48, batch.sctPositionPrefix);
  Object.assign(batch, { tradingPair: pairMessage(pair), sctPositionPrefix, epochStartingHeight: 0n });
  return pair;
}

function readClaim(body: SwapClaimBody): {
  nullifier: Uint8Array;
  fee: AssetAmount;
  batch: BatchSwapOutputData;
  pair: Pair;
} {
  const nullifier = fieldElement(present(body.nullifier, 'missing nullifier').inner, 'malformed nullifier');
  const { assetId, amount } = readFee(present(body.fee, 'missing fee'));
  fieldElement(present(body.output1Commitment, 'missing output_1').inner, 'Invalid note commitment');
  fieldElement(present(body.output2Commitment, 'missing output_2').inner, 'Invalid note commitment');
  const batch = present(body.outputData, 'missing output data');
  return { nullifier, fee: { asset: bytesToNumberLE(assetId), amount }, batch, pair: readBatch(batch) };
}

export function swapClaimHandler(claim: SwapClaim): ActionHandler {
  sized(present(claim.proof, 'missing swap claim proof').inner, PROOF_BYTES, 'swap claim proof malformed');
  const body = present(claim.body, 'missing swap claim body');
  const { nullifier, fee, batch, pair } = during('swap claim body malformed', () => readClaim(body));
  const { output1Commitment, output2Commitment } = body;

  return {
    // The swap paid this fee in advance. The outputs are minted directly, and never enter the balance.
    balanceCommitment: commitInClear([fee]),

    async checkStateless({ anchor }, checkProof = proofHolds) {
      ensure(
        await checkProof({ case: 'swapClaim', value: claim }, anchor),
        'a swap claim proof did not verify: proof did not verify',
      );
    },

    checkHistorical(state) {
      ensure(
        claim.epochDuration === PARAMETERS.sctParams.read(state).epochDuration,
        'provided epoch duration does not match chain epoch duration',
      );
      const actual = present(batchAt(batch.height, pair).find(state), 'output data not found');
      ensure(actual.equals(batch), 'provided output data does not match chain output data');
    },

    checkStateful: state => checkUnspent(state, nullifier),

    execute(state, { id }) {
      for (const commitment of [output1Commitment, output2Commitment]) {
        addPayload(state, { case: 'rolledUp', value: { commitment } }, { case: 'transaction', value: { id } });
      }
      nullify(state, nullifier, id);
      const { tradingPair } = batch;
      state.pending.events.push(
        new EventSwapClaim({ tradingPair, output1Commitment, output2Commitment, nullifier: body.nullifier }),
      );
    },
  };
}

// The DEX alone, on a state of its own. Actions skip their proofs and signatures, so a test needs no keys.
import { assetIdOf, encode, identity } from '@gloam/crypto-wasm';
import { positionIdOf, toAmount } from '@gloam/protocol';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';
import { Action } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { createDelta } from '../../state/delta.ts';
import { epochAt, HEIGHT, PARAMETERS } from '../../state/slots.ts';
import { createStore } from '../../state/store.ts';
import { assetMessage, pairBetween, pairMessage } from '../../core/assets.ts';
import {
  endDexBlock,
  positionCloseHandler,
  positionOpenHandler,
  positionWithdrawHandler,
  swapClaimHandler,
  swapHandler,
} from '../index.ts';
import { positionMessage, Stage } from '../positions.ts';

export const HANDLERS = {
  swap: swapHandler,
  swapClaim: swapClaimHandler,
  positionOpen: positionOpenHandler,
  positionClose: positionCloseHandler,
  positionWithdraw: positionWithdrawHandler,
};

export const asset = denom => bytesToNumberLE(assetIdOf(denom));

export const dexParamsOf = (candidates, changes) => ({
  isEnabled: true,
  fixedCandidates: candidates.map(assetMessage),
  maxHops: 4,
  maxPositionsPerPair: 1000,
  maxExecutionBudget: 64,
  ...changes,
});

export function run(state, { action }) {
  const handler = HANDLERS[action.case](action.value.clone());
  handler.checkHistorical?.(state);
  handler.checkStateful?.(state);
  handler.execute(state, { id: new Uint8Array(32) });
}

export function createMarket({ dexParams, sctParams = {} }) {
  const store = createStore();
  const genesis = createDelta(store);
  PARAMETERS.dexParams.write(genesis, dexParams);
  PARAMETERS.sctParams.write(genesis, sctParams);
  HEIGHT.write(genesis, 0n);
  genesis.apply();

  /** Runs and commits a block, with `beforeEnd` after its actions. If one is rejected, nothing changes. */
  function block(actions, { height = HEIGHT.read(store) + 1n, epoch = {}, beforeEnd } = {}) {
    const state = createDelta(store);
    HEIGHT.write(state, height);
    epochAt(height).write(state, epoch);
    for (const action of actions) run(state, action);
    beforeEnd?.(state);
    const outputs = endDexBlock(state, [...state.pending.events]);
    state.apply();
    return { outputs, ...state.pending };
  }
  return { state: store, fork: () => createDelta(store), block };
}

export const actionOf = (kind, value) => new Action({ action: { case: kind, value } });

let nonces = 0;

/** Opens a position that holds `amount` of `sells`, and asks `price[0] / price[1]` of `buys` for each. */
export function open({ sells, buys, amount, price = [1n, 1n], holds = 0n, fee = 0, closeOnFill = false }) {
  const [[p, q], [r1, r2]] = [price, [amount, holds]].map(sides => (sells < buys ? sides : sides.toReversed()));
  const position = positionMessage({
    nonce: numberToBytesLE(++nonces, 32),
    pair: pairBetween(sells, buys),
    phi: { fee, p, q },
    reserves: { r1, r2 },
    stage: Stage.OPENED,
    sequence: 0n,
    closeOnFill,
  });
  return actionOf('positionOpen', { position });
}

export const idOf = ({ action }) => positionIdOf(action.value.position);

/** A swap that is well formed, but whose proof is blank. */
export function swap(amount, from, to) {
  const [delta1I, delta2I] = (from < to ? [amount, 0n] : [0n, amount]).map(toAmount);
  return actionOf('swap', {
    proof: { inner: new Uint8Array(192) },
    body: {
      tradingPair: pairMessage(pairBetween(from, to)),
      delta1I,
      delta2I,
      feeCommitment: { inner: encode(identity) },
      payload: { commitment: { inner: numberToBytesLE(++nonces, 32) }, encryptedSwap: new Uint8Array(272) },
    },
  });
}

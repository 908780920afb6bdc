// Seeds the DEX with liquidity to test swaps against. Like the faucet's notes, the reserves are minted. Nobody owns the
// positions.
import { assetIdOf } from '@gloam/crypto-wasm';
import { bytesToNumberLE, numberToBytesLE } from '@noble/curves/utils.js';

import type { StateDelta } from '../state/delta.ts';
import { openPosition } from './position-actions.ts';
import { positionMessage, positionOf, Stage } from './positions.ts';

/** For each test asset, how many base units make one display unit, and what that is worth in cents. */
const ASSETS = [
  { denom: 'upenumbra', unit: 10n ** 6n, cents: 50n },
  { denom: 'ugm', unit: 10n ** 6n, cents: 200n },
  { denom: 'ugn', unit: 10n ** 6n, cents: 25n },
  { denom: 'wtest_usd', unit: 10n ** 18n, cents: 100n },
].map(asset => ({ ...asset, id: bytesToNumberLE(assetIdOf(asset.denom)) }));

/** Each pair has a position at each of these fees, in basis points, so that a large swap has some price impact. */
const FEES = [10, 30, 100, 300, 1000];
const CENTS_PER_SIDE = 200_000n;

export function addLiquidity(state: StateDelta): void {
  let count = 0n;
  for (const one of ASSETS) {
    for (const other of ASSETS.filter(({ id }) => id > one.id)) {
      for (const fee of FEES) {
        const position = positionMessage({
          pair: [one.id, other.id],
          phi: { fee, p: one.cents * other.unit, q: other.cents * one.unit },
          reserves: { r1: (CENTS_PER_SIDE * one.unit) / one.cents, r2: (CENTS_PER_SIDE * other.unit) / other.cents },
          nonce: numberToBytesLE(count++, 32),
          stage: Stage.OPENED,
          sequence: 0n,
          closeOnFill: false,
        });
        openPosition(state, positionOf(position));
      }
    }
  }
}

// The units of each denomination, as in the real application's asset registry. An unlisted denomination has only its
// base unit.
import { assetIdOf } from '@gloam/crypto-wasm';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { StateDelta } from '../state/delta.ts';
import { metadataOf } from '../state/slots.ts';

export const STAKING_DENOM = 'upenumbra';
export const STAKING_ASSET_ID: Uint8Array = assetIdOf(STAKING_DENOM);

const VALIDATOR = 'penumbravalid1[a-zA-HJ-NP-Z0-9]+';

/** Assets with a whole unit, a milli-unit (`m…`) and a micro-unit (`u…`), which is the base. */
const METRIC = new RegExp(
  `^[um]?(penumbra|gm|gn|test_atom|test_osmo|delegation_${VALIDATOR}|unbonding_start_at_\\d+_${VALIDATOR}|voted_on_\\d+)$`,
);

const OTHERS = [
  { base: 'wtest_usd', denom: 'test_usd', exponent: 18 },
  { base: 'wtest_eth', denom: 'test_eth', exponent: 18 },
  { base: 'test_sat', denom: 'test_btc', exponent: 8 },
];

/** The units of the asset that `name` belongs to, from the largest to the base unit. */
function unitsOf(name: string): { denom: string; exponent: number }[] {
  const whole = METRIC.exec(name)?.[1];
  if (whole) {
    return [
      { denom: whole, exponent: 6 },
      { denom: `m${whole}`, exponent: 3 },
      { denom: `u${whole}`, exponent: 0 },
    ];
  }
  const known = OTHERS.find(({ base, denom }) => name === base || name === denom);
  if (!known) return [{ denom: name, exponent: 0 }];
  return [known, { denom: known.base, exponent: 0 }];
}

/** Finds the asset that has a unit called `name`. `scale` is the number of base units in that unit. */
export function parseUnit(name: string): { metadata: Metadata; assetId: Uint8Array; scale: bigint } {
  const denomUnits = unitsOf(name);
  const base = denomUnits.at(-1)!.denom;
  const assetId = assetIdOf(base);
  return {
    metadata: new Metadata({ base, display: denomUnits[0]!.denom, denomUnits, penumbraAssetId: { inner: assetId } }),
    assetId,
    scale: 10n ** BigInt(denomUnits.find(({ denom }) => denom === name)!.exponent),
  };
}

/** Stores the metadata of the asset that has a unit called `name`, so that clients can look it up. */
export function registerDenom(state: StateDelta, name: string): void {
  const { metadata, assetId } = parseUnit(name);
  metadataOf(assetId).write(state, metadata);
}

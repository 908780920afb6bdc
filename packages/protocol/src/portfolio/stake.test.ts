import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import {
  BondingState,
  BondingState_BondingStateEnum as Bonding,
} from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { expect, it } from 'vitest';
import { unbondingHeight } from './stake.ts';
import { tokenOf } from './tokens.ts';

it.each([
  ['after the delay if its validator is bonded', { state: Bonding.BONDED }, 150n],
  ['with its validator if that is sooner', { state: Bonding.UNBONDING, unbondsAtHeight: 120n }, 120n],
  ['after the delay if its validator takes longer', { state: Bonding.UNBONDING, unbondsAtHeight: 151n }, 150n],
  ['at once if its validator was free by then', { state: Bonding.UNBONDING, unbondsAtHeight: 100n }, undefined],
  ['at once if its validator is unbonded', { state: Bonding.UNBONDED }, undefined],
  ['after the delay if nothing is known of its validator', {}, 150n],
])('frees stake %s', (_name, pool, height) => {
  expect(unbondingHeight(new BondingState(pool), 100n, 50n)).toBe(height);
});

it('takes a denomination for stake only if the whole of it is well formed', () => {
  const ik = new Uint8Array(32).fill(3);
  const base = `uunbonding_start_at_12_${bech32mIdentityKey({ ik })}`;
  expect(tokenOf(base)).toMatchObject({ kind: 'unbonding', startHeight: 12n, validator: { ik } });
  for (const lookalike of [`transfer/channel-0/${base}`, `${base}q`, base.slice(1), 'udelegation_penumbravalid1x']) {
    expect(tokenOf(lookalike)).toBeUndefined();
  }
});

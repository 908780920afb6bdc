import { bech32mFullViewingKey } from '@penumbra-zone/bech32m/penumbrafullviewingkey';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { describe, expect, it } from 'vitest';
import { haveVectors, signingVectors } from '../../../../test-support/vectors.ts';
import { fullViewingKeyOf, signPlan } from './spend-key.ts';

describe.skipIf(!haveVectors)('the spend key', () => {
  it('gives the public test wallet its viewing key', async () => {
    const { seedPhrase, fullViewingKey } = signingVectors();
    expect(bech32mFullViewingKey(await fullViewingKeyOf(seedPhrase))).toBe(fullViewingKey);
  });

  it('signs the effect hash that the protocol expects of each public plan', async () => {
    const { seedPhrase, cases } = signingVectors();
    for (const { plan, effectHash } of cases) {
      const signed = await signPlan(seedPhrase, TransactionPlan.fromBinary(Buffer.from(plan, 'base64')));
      expect(Buffer.from(signed.effectHash.inner).toString('hex')).toBe(effectHash);
    }
  });
});

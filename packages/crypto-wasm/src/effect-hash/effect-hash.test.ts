import { bytesToHex } from '@noble/hashes/utils.js';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { expect, it } from 'vitest';
import { haveVectors, signingVectors } from '../../../../test-support/vectors.ts';
import { fullViewingKeyOf } from '../official/spend-key.ts';
import { effectHashOf } from './effect-hash.ts';

it.skipIf(!haveVectors)(
  "gives the protocol's effect hash for each of its 50 plans, from the viewing key alone",
  async () => {
    const { seedPhrase, cases } = signingVectors();
    const key = await fullViewingKeyOf(seedPhrase);
    expect(cases).toHaveLength(50);
    for (const { plan: bytes, effectHash } of cases) {
      const plan = TransactionPlan.fromBinary(Buffer.from(bytes, 'base64'));
      expect(bytesToHex(await effectHashOf(plan, key)), plan.actions.map(({ action }) => action.case).join()).toBe(
        effectHash,
      );
    }
  },
);

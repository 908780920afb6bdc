import { decode } from '@gloam/crypto-wasm/decaf377';
import { AppService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightResponse } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import {
  Transaction,
  TransactionPlan,
  WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { fullViewingKeyOf, signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies, signingVectors } from '../../../../test-support/vectors.ts';
import { checkStateless } from './checks.ts';
import { decodeTransaction } from './decode.ts';
import { effectHash } from './hashes.ts';
import { SPEND_AUTH_GENERATOR, verifySignature } from './signatures.ts';

const kindsOf = ({ actions }) => actions.map(({ action }) => action.case);
const isPaymentPart = kind => kind === 'spend' || kind === 'output';

describe.skipIf(!haveVectors)('on the recorded chain', () => {
  let transactions;

  beforeAll(() => {
    transactions = recordedReplies(AppService, 'TransactionsByHeight').flatMap(
      bytes => TransactionsByHeightResponse.fromBinary(bytes).transactions,
    );
  });

  it('every payment passes the stateless checks, under the id that the chain gave it', async () => {
    const payments = transactions.filter(({ body }) => kindsOf(body).every(isPaymentPart));
    expect(payments.length).toBeGreaterThan(5);
    for (const bytes of payments.map(payment => payment.toBinary())) {
      const transaction = decodeTransaction(bytes);
      await checkStateless(transaction);
      expect(transaction.id).toEqual(sha256(bytes));
    }
  });

  it('every spend signature verifies over our effect hash, whatever the other actions are', () => {
    const covered = new Set();
    for (const { body } of transactions) {
      for (const { action } of body.actions.filter(({ action }) => action.case === 'spend')) {
        const [key, signature] = [decode(action.value.body.rk.inner), action.value.authSig.inner];
        expect(verifySignature(SPEND_AUTH_GENERATOR, key, effectHash(body), signature), kindsOf(body).join()).toBe(
          true,
        );
        for (const kind of kindsOf(body)) covered.add(kind);
      }
    }
    expect(covered.size).toBeGreaterThan(20);
  });

  it('every other kind of action is rejected by name', () => {
    const others = transactions.filter(({ body }) => !kindsOf(body).every(isPaymentPart));
    expect(others.length).toBeGreaterThan(20);
    for (const transaction of others) {
      const kind = kindsOf(transaction.body).find(kind => !isPaymentPart(kind));
      expect(() => decodeTransaction(transaction.toBinary())).toThrow(`the devnet does not run the ${kind} action`);
    }
  });
});

describe.skipIf(!haveVectors)('the effect hash', () => {
  // The public plans come with no witness, so those that need a proof cannot be built.
  const PROVED = ['spend', 'output', 'swap', 'swapClaim', 'undelegateClaim', 'delegatorVote'];

  it('is the expected one for each public plan that can be built', async () => {
    const { seedPhrase, cases } = signingVectors();
    const [official, key] = await Promise.all([loadOfficial(), fullViewingKeyOf(seedPhrase)]);
    const witness = new WitnessData({ anchor: { inner: new Uint8Array(32) } });
    const buildable = cases
      .map(({ plan, effectHash }) => ({
        plan: TransactionPlan.fromBinary(Buffer.from(plan, 'base64')),
        expected: effectHash,
      }))
      .filter(({ plan }) => !kindsOf(plan).some(kind => PROVED.includes(kind)));
    expect(buildable.length).toBeGreaterThan(20);
    for (const { plan, expected } of buildable) {
      const inputs = [key, plan, witness, await signPlan(seedPhrase, plan)].map(message => message.toBinary());
      expect(bytesToHex(effectHash(Transaction.fromBinary(official.build_serial(...inputs)).body))).toBe(expected);
    }
  });
});

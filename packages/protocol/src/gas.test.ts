import { FeeTier_Tier, Gas, GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import { Action, ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { describe, expect, test } from 'vitest';
import { haveVectors } from '../../../test-support/vectors.ts';
import { fromAmount } from './amount.ts';
import { feeAssetOf } from './assets.ts';
import { baseFee, gasOf, SPEND_GAS, tierFee } from './gas.ts';
import { allTransactions, executedTransactions, recordedBlocks } from './test-support/recorded.ts';

describe.skipIf(!haveVectors)('on the recorded chain', () => {
  test('gives the gas that the node charged each transaction', () => {
    const kinds = new Set();
    for (const { transaction, attribute } of executedTransactions()) {
      expect(new Gas(gasOf(transaction.body.actions))).toEqual(Gas.fromJson(attribute('gasUsed')));
      for (const { action } of transaction.body.actions) kinds.add(action.case);
    }
    // The community pool's own spends and outputs are the other two.
    expect(kinds.size).toBe(23);
  });

  test('gives the base fee that the node took, before and after a change of prices', () => {
    const priced = recordedBlocks().filter(block => block.gasPrices);
    const used = new Set();
    for (const { transaction, height, attribute } of executedTransactions()) {
      const block = priced.findLast(each => each.height <= height);
      const asset = feeAssetOf(transaction.body.transactionParameters.fee);
      const prices = [block.gasPrices, ...block.altGasPrices].find(each => feeAssetOf(each).equals(asset));
      const taken = fromAmount(Amount.fromJson(attribute('baseFee').amount));
      expect(baseFee(gasOf(transaction.body.actions), prices)).toBe(taken);
      used.add(prices.toJsonString());
    }
    expect(used.size).toBe(2);
  });

  test('charges the plan of a position what the built action costs', () => {
    const built = allTransactions()
      .flatMap(transaction => transaction.body.actions)
      .filter(({ action }) => action.case === 'positionOpen');
    expect(built.length).toBeGreaterThan(0);
    for (const open of built) {
      const { position, encryptedMetadata } = open.action.value;
      const metadata = encryptedMetadata.length > 0 ? { strategy: 1, identifier: 1 } : undefined;
      const plan = new ActionPlan({ action: { case: 'positionOpenPlan', value: { position, metadata } } });
      expect(gasOf([plan])).toEqual(gasOf([open]));
    }
  });
});

test('adds 5%, 30% or 100% for the tier, and 5% when none is named', () => {
  const prices = new GasPrices({ verificationPrice: 1000n });
  const { UNSPECIFIED, LOW, MEDIUM, HIGH } = FeeTier_Tier;
  const fees = [UNSPECIFIED, LOW, MEDIUM, HIGH].map(tier => tierFee(SPEND_GAS, prices, tier));
  expect(fees).toEqual([1050n, 1050n, 1300n, 2000n]);
  expect(() => tierFee(SPEND_GAS, prices, 9)).toThrow('There is no fee tier 9.');
});

test('refuses to price an action that it does not know', () => {
  expect(() => gasOf([new Action()])).toThrow('does not accept this action');
});

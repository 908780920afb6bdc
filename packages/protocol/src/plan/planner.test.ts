import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { formatAddress } from '../address.ts';
import { MAX_AMOUNT, toAmount } from '../amount.ts';
import { feeAssetOf } from '../assets.ts';
import { baseFee, gasOf } from '../gas.ts';
import { allTransactions } from '../test-support/recorded.ts';
import {
  actionsOf,
  BOB,
  CAROL,
  figuresOf,
  GM,
  GN,
  noteOf,
  ownAddress,
  pay,
  requestOf,
  stateWith,
  UM,
} from '../test-support/wallet.ts';
import { transactionBytes } from './limits.ts';
import { InsufficientFunds, planTransaction } from './planner.ts';
import { reviewPlan } from './review.ts';

const plan = (request, notes, overrides) => planTransaction(requestOf(request), stateWith(notes, overrides));
const figures = (...args) => figuresOf(plan(...args));
const manualFee = (amount, assetId) => ({ case: 'manualFee', value: { amount: toAmount(amount), assetId } });

// What pcli paid on the recorded chain for one spend and two outputs, and the same with one output.
const FEE = 1378n;
const FEE_WITHOUT_CHANGE = 802n;

describe('a payment', () => {
  test('has change, a memo from its own account, and a clue for each output', () => {
    const made = plan({ outputs: [pay(1_000_000)], expiryHeight: 101n }, [noteOf(5_000_000)]);
    expect(figuresOf(made)).toEqual({ spends: [5_000_000n], outputs: [1_000_000n, 4_000_000n - FEE], fee: FEE });
    expect(actionsOf(made, 'output').map(output => output.destAddress)).toEqual([BOB, ownAddress()]);
    expect(made.detectionData.cluePlans).toMatchObject(
      [BOB, ownAddress()].map(address => ({ address, precisionBits: 3n })),
    );
    expect(made.memo.plaintext).toMatchObject({ text: '', returnAddress: ownAddress() });
    expect(made.transactionParameters).toMatchObject({ chainId: 'gloam-test', expiryHeight: 101n });
  });

  test('takes addresses and assets as text, and plans them as bytes', () => {
    const notes = [noteOf(5_000_000)];
    const asText = pay(7, { altBaseDenom: 'upenumbra' }, { altBech32m: ` ${formatAddress(BOB).toUpperCase()}\n` });
    expect(plan({ outputs: [asText] }, notes)).toEqual(plan({ outputs: [pay(7)] }, notes));
  });

  test('draws new secrets each time', () => {
    const notes = [noteOf(5_000_000)];
    const [first, second] = [1, 2].map(() => plan({ outputs: [pay(7)] }, notes, { randomBytes: undefined }));
    expect(first.memo.key).not.toEqual(second.memo.key);
  });

  test("spends only the source account's notes, those on its one-time addresses included", () => {
    const notes = [
      noteOf(9_000_000),
      noteOf(3000, UM, { account: 2 }),
      noteOf(4000, UM, { account: 2, ephemeral: true }),
    ];
    const made = plan({ outputs: [pay(5000)], source: { account: 2, randomizer: new Uint8Array(12).fill(1) } }, notes);
    expect(figuresOf(made).spends).toEqual([4000n, 3000n]);
    expect(actionsOf(made, 'output')[1].destAddress).toEqual(ownAddress(2));
  });

  test('spends the fewest notes, ending on the smallest that suffices, and never an empty or a spent one', () => {
    const spent = Object.assign(noteOf(60_000), { heightSpent: 5n });
    const notes = [spent, ...[0, 10_000, 900_000, 70_000, 0, 500_000].map(amount => noteOf(amount))];
    expect(figures({ outputs: [pay(50_000)] }, notes).spends).toEqual([70_000n]);
    expect(figures({ outputs: [pay(950_000)] }, notes).spends).toEqual([900_000n, 70_000n]);
  });

  test('makes no change output that would cost more than it returns', () => {
    const sending = held => figures({ outputs: [pay(1000)] }, [noteOf(1000n + held)]);
    expect(sending(FEE_WITHOUT_CHANGE)).toMatchObject({ outputs: [1000n], fee: FEE_WITHOUT_CHANGE });
    expect(sending(FEE)).toMatchObject({ outputs: [1000n], fee: FEE });
    expect(sending(FEE + 1n)).toMatchObject({ outputs: [1000n, 1n], fee: FEE });
  });

  test('moves the largest amount that the chain can hold', () => {
    const notes = [noteOf(MAX_AMOUNT - 1n, GN), noteOf(MAX_AMOUNT - 1n, GN), noteOf(9000)];
    expect(figures({ outputs: [pay(MAX_AMOUNT, GN)] }, notes).outputs.slice(0, 2)).toEqual([
      MAX_AMOUNT,
      MAX_AMOUNT - 2n,
    ]);
  });

  test('finds its notes among 20,000', () => {
    const notes = Array.from({ length: 20_000 }, (_, i) => noteOf(i + 1, i % 2 ? UM : GN));
    expect(figures({ outputs: [pay(100_000)] }, notes).spends).toHaveLength(6);
  });
});

describe('sending a whole balance', () => {
  test('leaves exactly zero, with the fee taken out of it', () => {
    const notes = [noteOf(4_000_000), noteOf(0), noteOf(9000, UM, { ephemeral: true }), noteOf(9, UM, { account: 1 })];
    const made = plan({ spends: [pay(4_009_000)] }, notes);
    const { spends, outputs, fee } = figuresOf(made);
    expect([spends, outputs]).toEqual([[4_000_000n, 9000n], [4_009_000n - fee]]);
    expect(actionsOf(made, 'output')[0].destAddress).toEqual(BOB);
    expect(made.memo.plaintext.returnAddress).toEqual(ownAddress());
  });

  test('pays the fee in UM if the account has some, and otherwise out of the asset sent', () => {
    const request = { spends: [pay(50_000, GM)] };
    expect(figures(request, [noteOf(50_000, GM), noteOf(9000)])).toMatchObject({
      outputs: [50_000n, expect.anything()],
      feeAsset: undefined,
    });
    const { outputs, fee, feeAsset } = figures(request, [noteOf(50_000, GM)]);
    expect([outputs, feeAsset]).toEqual([[50_000n - fee], GM]);
  });

  test('is refused if the balance has changed, or is no more than the fee', () => {
    expect(() => plan({ spends: [pay(4_000_000)] }, [noteOf(5_000_000)])).toThrow('account 0 now holds 5 UM');
    expect(() => plan({ spends: [pay(6_000_000)] }, [noteOf(5_000_000)])).toThrow(InsufficientFunds);
    expect(() => plan({ spends: [pay(FEE_WITHOUT_CHANGE)] }, [noteOf(FEE_WITHOUT_CHANGE)])).toThrow(InsufficientFunds);
  });
});

describe('the fee', () => {
  test('is paid in another asset when the account has no UM, or only dust', () => {
    for (const dust of [[], [noteOf(100)], Array.from({ length: 50 }, () => noteOf(100))]) {
      const made = figures({ outputs: [pay(5, GN)] }, [noteOf(5, GN), noteOf(90_000, GM), ...dust]);
      expect(made).toMatchObject({ spends: [5n, 90_000n], feeAsset: GM });
    }
  });

  test('is not moved to another asset only because the payment uses up the UM', () => {
    const notes = [noteOf(5_000_000), noteOf(9_000_000, GM)];
    expect(() => plan({ outputs: [pay(5_000_000)] }, notes)).toThrow(
      'holds 5 UM, but this needs 5.000802 UM with its fee',
    );
  });

  test('is exactly a manual one, in the asset that it names', () => {
    const notes = [noteOf(50_000), noteOf(50_000, GM)];
    const outputs = [pay(1000)];
    expect(figures({ outputs, feeMode: manualFee(1313n) }, notes)).toMatchObject({
      fee: 1313n,
      outputs: [1000n, 47_687n],
    });
    expect(figures({ outputs, feeMode: manualFee(9000n, GM) }, notes)).toMatchObject({ fee: 9000n, feeAsset: GM });
    expect(() => plan({ outputs, feeMode: manualFee(1312n) }, notes)).toThrow('needs at least 0.001313 UM');
    expect(() => plan({ outputs, feeMode: manualFee(9000n, GN) }, notes)).toThrow('takes no fees in that asset');
  });
});

test.each([
  [[pay(5_000_000)], [noteOf(4_200_000)], 'Account 0 holds 4.2 UM, but this needs 5.000802 UM with its fee.'],
  [[pay(2, GN), pay(3, GN)], [noteOf(4, GN), noteOf(9000)], 'Account 0 holds 0.000004 gn, but this needs 0.000005 gn.'],
  [[pay(4, GN)], [noteOf(4, GN)], 'Account 0 holds 0 UM, but this needs 0.001029 UM for its fee.'],
  [[pay(9000, GM)], [noteOf(9000, GM)], 'Account 0 holds 0.009 gm, but this needs 0.010605 gm with its fee.'],
])('names a shortfall in display units (%#)', (outputs, notes, message) => {
  expect(() => plan({ outputs }, notes)).toThrow(
    expect.objectContaining({ message: `There are insufficient funds. ${message}`, code: 'failed_precondition' }),
  );
});

test.each([
  ['nothing to send', { outputs: [] }, 'nothing to send'],
  ['no amount', { outputs: [{ address: BOB, value: { assetId: UM } }] }, 'amount to send is missing'],
  [
    'a bad second address',
    { outputs: [pay(1), pay(1, UM, { altBech32m: 'penumbra1qq' })] },
    'Recipient 2: This address is cut off',
  ],
  ['a spend beside an output', { spends: [pay(1)] }, 'must be alone'],
  ['a past expiry', { expiryHeight: 100n }, 'expires at block 100'],
  ['a long memo', { memo: { text: `${'é'.repeat(216)}!` } }, 'The memo takes 433 bytes, but only 432 fit.'],
  ["a stranger's return address", { memo: { returnAddress: CAROL } }, 'does not belong to this wallet'],
  ['too many recipients', { outputs: Array(5000).fill(pay(1)) }, 'Pay fewer recipients'],
])('refuses a request with %s', (_, fields, message) => {
  expect(() => plan({ outputs: [pay(1)], ...fields }, [noteOf(5_000_000)])).toThrow(message);
});

test('refuses a request with a field that it does not know', () => {
  const fromTheFuture = requestOf({ outputs: [pay(1)] }).fromBinary(Uint8Array.of(0xf8, 0x7f, 1));
  expect(() => planTransaction(fromTheFuture, stateWith([noteOf(9000)]))).toThrow('field 2047');
});

describe('the size limit', () => {
  test('allows as many spends as fit in 96 KiB, and no more', () => {
    const sendAll = count =>
      plan(
        { spends: [pay(count * 1000)] },
        Array.from({ length: count }, () => noteOf(1000)),
      );
    expect(figuresOf(sendAll(223)).spends).toHaveLength(223);
    expect(() => sendAll(224)).toThrow('This needs 224 notes');
  });

  test.skipIf(!haveVectors)('knows the exact size of each recorded payment', () => {
    const payments = allTransactions().filter(({ body }) =>
      body.actions.every(({ action }) => /^(spend|output)$/.test(action.case)),
    );
    expect(payments.length).toBeGreaterThan(10);
    for (const transaction of payments) {
      const [spends, outputs] = ['spend', 'output'].map(kind => actionsOf(transaction.body, kind).length);
      const parameters = transaction.body.transactionParameters;
      expect(transactionBytes({ spends, outputs, parameters })).toBe(transaction.toBinary().length);
    }
  });
});

test('either names a true shortfall, or makes a plan that passes review and pays enough', async () => {
  const values = (max, size) => fc.array(fc.tuple(fc.nat(max), fc.constantFrom(UM, GM, GN)), size);
  const tiers = fc.constantFrom(FeeTier_Tier.LOW, FeeTier_Tier.MEDIUM, FeeTier_Tier.HIGH);
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      values(9000, { maxLength: 12 }),
      values(5000, { minLength: 1, maxLength: 3 }),
      tiers,
      async (held, sent, feeTier) => {
        const state = stateWith(held.map(value => noteOf(...value)));
        const request = requestOf({
          outputs: sent.map(value => pay(...value)),
          feeMode: { case: 'autoFee', value: { feeTier } },
        });
        let made;
        try {
          made = planTransaction(request, state);
        } catch (error) {
          expect(error.shortfall.need).toBeGreaterThan(error.shortfall.have.amount);
          return void outcomes.add('short');
        }
        const { fee, recipients } = await reviewPlan(made, state);
        const prices = [state.gasPrices, ...state.altGasPrices].find(each => feeAssetOf(each).equals(fee.assetId));
        expect(fee.amount).toBeGreaterThan(baseFee(gasOf(made.actions), prices));
        const paid = recipients
          .filter(({ isChange }) => !isChange)
          .map(({ value }) => [Number(value.amount), value.assetId]);
        expect(paid).toEqual(sent);
        outcomes.add(fee.metadata.base);
      },
    ),
    { numRuns: 200 },
  );
  expect(outcomes).toEqual(new Set(['short', 'upenumbra', 'ugm']));
});

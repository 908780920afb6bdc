import { expect, test } from 'vitest';
import { checkLedgerSigns, LEDGER } from '../signing/ledger-limits.ts';
import { figuresOf, GM, GN, noteOf, stateWith, UM } from '../test-support/wallet.ts';
import { MAX_TRANSACTION_BYTES, transactionBytes } from './limits.ts';
import { reviewPlan } from './review.ts';
import { spentPositions } from './select-notes.ts';
import { planSweeps } from './sweep.ts';

const many = (count, ...note) => Array.from({ length: count }, () => noteOf(...note));
const sweep = notes => planSweeps(0, stateWith(notes, { randomBytes: undefined }));
const shapeOf = plan => [figuresOf(plan).spends.length, figuresOf(plan).outputs.length];

test('merges 200 small notes into one', () => {
  expect(sweep(many(200, 1000)).map(shapeOf)).toEqual([[200, 1]]);
});

test('splits more than fit into plans that share no note, and that cost only their fees', async () => {
  const notes = [...many(250, 1000, GN), ...many(3, 5, GM), ...many(250, 100_000), noteOf(9000, UM, { account: 1 })];
  const plans = sweep(notes);
  expect(plans).toHaveLength(3);
  expect(plans.flatMap(spentPositions).sort()).toEqual(
    notes
      .slice(0, -1)
      .map(({ position }) => position)
      .sort(),
  );
  for (const plan of plans) {
    const [spends, outputs] = shapeOf(plan);
    expect(transactionBytes({ spends, outputs, parameters: plan.transactionParameters })).toBeLessThan(
      MAX_TRANSACTION_BYTES,
    );
    const { changes, fee } = await reviewPlan(plan, stateWith(notes));
    expect(changes).toMatchObject([{ account: 0, value: { ...fee, amount: -fee.amount } }]);
  }
});

test("keeps within a Ledger's limit", () => {
  const notes = [...many(30, 1000, GN), ...many(3, 5, GM), ...many(30, 100_000)];
  const plans = planSweeps(0, stateWith(notes, { randomBytes: undefined }), LEDGER.actions);
  plans.forEach(checkLedgerSigns);
  expect(plans.flatMap(spentPositions).length).toBeGreaterThanOrEqual(notes.length - 1);
});

test('leaves single notes, and dust that costs more to spend than it is worth', () => {
  expect(sweep([noteOf(5_000_000), noteOf(7, GM), ...many(9, 10)])).toEqual([]);
});

test('pays in another asset when there is no UM, and names the shortfall when nothing can pay', () => {
  expect(figuresOf(sweep(many(5, 10_000, GM))[0]).feeAsset).toEqual(GM);
  expect(() => sweep(many(5, 10_000, GN))).toThrow('Account 0 holds 0 UM');
});

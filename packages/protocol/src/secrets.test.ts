import { expect, test } from 'vitest';
import { checkMemoText } from './plan/limits.ts';
import { reviewPlan } from './plan/review.ts';
import { actionsOf, pay } from './test-support/wallet.ts';
import { EXTRAS, planIn, WITHDRAWAL, world } from './test-support/world.ts';

const PHRASE = 'ozone drill grab fiber curtain grace pudding thank cruise elder eight picnic';
const WORDS = PHRASE.split(' ');

test.each([
  PHRASE,
  `my backup is ${PHRASE.toUpperCase()}, thanks`,
  WORDS.map((word, i) => `Word ${i + 1}: ${word}`).join('\n'),
  WORDS.map(word => word.slice(0, 4)).join('-'),
  WORDS.slice(0, 11).join(' '),
  `penumbraspendkey1${'q'.repeat(58)}`,
  `key: penumbrafullviewing\nkey1${'q'.repeat(109)}`,
])('refuses a secret without repeating it: %#', text => {
  expect(() => checkMemoText(text)).toThrow(
    /^This text has what looks like (a recovery phrase|a secret spend key|a viewing key), which Gloam never sends\. Take it out\.$/,
  );
});

test('lets ordinary text through', () => {
  checkMemoText('Thank you for the coffee, the picnic and the ride home. Next time lunch will be on me, I promise!');
  checkMemoText('test '.repeat(20));
  expect(() => checkMemoText('Invoice 2026-114: design work, week one through week four, plus travel')).not.toThrow();
});

test('refuses one in any text of a plan, whoever made it', async () => {
  await expect(planIn(world(), { ics20Withdrawals: [{ ...WITHDRAWAL, ics20Memo: PHRASE }] })).rejects.toThrow(
    'recovery phrase',
  );
  const proposal = await planIn(world(), {}, EXTRAS.parameterProposal);
  actionsOf(proposal, 'proposalSubmit')[0].proposal.description = PHRASE;
  await expect(reviewPlan(proposal, world())).rejects.toThrow('recovery phrase');
  const payment = await planIn(world(), { outputs: [pay(5)] });
  payment.memo.plaintext.text = PHRASE;
  await expect(reviewPlan(payment, world())).rejects.toThrow('recovery phrase');
});

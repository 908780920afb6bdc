import { TEST_VALIDATOR } from '@gloam/devnet';
import * as actions from '../support/actions.ts';
import { click, decide, expect, nextPopup, test } from '../support/fixtures.ts';
import { amountOf, umOf } from '../support/payments.ts';
import { startTool, toolOutcome } from '../support/tools.ts';

const { approveNext, epochOf, kindsIn, land, landWithinEpoch, untilHeight, view } = actions;

test.use({
  wallet: async ({ openWallet }, use) => use(await openWallet({ phrase: TEST_VALIDATOR.phrase })),
});

/** Runs a tool to its end, and checks the popup's sentence and the action in history. */
async function runTool({ context, home }, dapp, { title, fields, signs, says, kind }) {
  await startTool(home, title, fields);
  if (signs) {
    const popup = await nextPopup(context);
    await expect(popup.locator('dl')).toContainText(signs);
    await decide(popup, 'Sign');
  }
  await approveNext({ context }, says);
  const [id] = await toolOutcome(home);
  const { txInfo } = await view(dapp, 'transactionInfoByHash', { id });
  expect(kindsIn(txInfo)).toContain(kind);
  return txInfo;
}

test(
  'takes proposals from submission to their deposits, with both kinds of vote',
  { tag: '@services' },
  async ({ wallet, dapp }) => {
    test.setTimeout(600_000);
    const governance = (method, request = {}) => dapp.call('GovernanceService', method, request);
    const tool = options => runTool(wallet, dapp, options);
    const { nextProposalId: proposalId = '0' } = await governance('nextProposalId');

    const { gasPrices } = await view(dapp, 'gasPrices');
    const raised = { ...gasPrices, verificationPrice: String(Number(gasPrices.verificationPrice) + 100) };
    const change = { component: 'feeParams', key: 'fixedGasPrices', value: JSON.stringify(raised) };
    const fields = { Title: 'Dearer proofs', Payload: JSON.stringify({ parameterChange: { changes: [change] } }) };
    await tool({ title: 'Submit a proposal', fields, says: /Dearer proofs.*deposit of 10 UM/, kind: 'proposalSubmit' });
    await tool({
      title: 'Vote as your validator',
      fields: { 'Identity key': TEST_VALIDATOR.identityKey, 'Proposal number': proposalId },
      signs: `Yes on proposal ${proposalId}`,
      says: /yes/i,
      kind: 'validatorVote',
    });

    const { startBlockHeight, endBlockHeight, startPosition } = await governance('proposalData', { proposalId });
    expect(await view(dapp, 'notesForVoting', { votableAtHeight: startBlockHeight })).not.toEqual([]);
    const rateData = (await governance('proposalRateData', { proposalId })).map(reply => reply.rateData);
    const delegatorVotes = [
      { proposal: proposalId, vote: { vote: 'VOTE_YES' }, startBlockHeight, startPosition, rateData },
    ];
    expect(kindsIn(await land(wallet, dapp, { delegatorVotes }, /Dearer proofs/))).toContain('delegatorVote');

    await test.step('a plan goes stale when gas prices rise, and the wallet offers to plan it again', async () => {
      await startTool(wallet.home, 'Give to the community pool', { Amount: '1,5' });
      const popup = await nextPopup(wallet.context);
      await expect(popup.getByRole('region', { name: 'What it does' })).toContainText(
        'Give 1.5 UM to the community pool',
      );
      expect((await view(dapp, 'gasPrices')).gasPrices).toEqual(gasPrices);
      await untilHeight(dapp, Number(endBlockHeight) + 2);
      await expect.poll(async () => (await view(dapp, 'gasPrices')).gasPrices).toEqual(raised);
      await decide(popup, 'Approve');
      await expect(wallet.home.getByRole('alert')).toContainText('gas prices now ask for');
      await click(wallet.home, 'Plan it again');
      await approveNext(wallet, 'Give 1.5 UM');
      const [id] = await toolOutcome(wallet.home);
      expect(kindsIn((await view(dapp, 'transactionInfoByHash', { id })).txInfo)).toContain('communityPoolDeposit');
    });

    await tool({
      title: 'Submit a proposal',
      fields: { Title: 'Second thoughts' },
      says: 'Second thoughts',
      kind: 'proposalSubmit',
    });
    await tool({
      title: 'Withdraw a proposal',
      fields: { 'Proposal number': Number(proposalId) + 1, Reason: 'Too soon' },
      says: /Withdraw.*Too soon/,
      kind: 'proposalWithdraw',
    });

    const before = await umOf(dapp);
    const { transaction } = await tool({
      title: "Claim a proposal's deposit",
      fields: { 'Proposal number': proposalId },
      says: 'Claim back the deposit of 10 UM',
      kind: 'proposalDepositClaim',
    });
    expect(await umOf(dapp)).toBe(before + 10_000_000n - amountOf(transaction.body.transactionParameters.fee.amount));
  },
);

test(
  "updates a validator's definition, and signs for no other validator",
  { tag: '@services' },
  async ({ wallet, dapp }) => {
    const current = async () => (await dapp.call('StakeService', 'validatorInfo'))[0].validatorInfo.validator;
    const validator = await current();
    const next = {
      ...validator,
      description: 'Now with a description',
      sequenceNumber: (validator.sequenceNumber ?? 0) + 1,
    };
    await runTool(wallet, dapp, {
      title: 'Define your validator',
      fields: { Definition: JSON.stringify(next) },
      signs: next.description,
      says: validator.name,
      kind: 'validatorDefinition',
    });
    expect(await current()).toEqual(next);

    const validatorDefinition = { ...next, identityKey: { ik: Buffer.alloc(32).toString('base64') } };
    await expect(dapp.call('CustodyService', 'authorizeValidatorDefinition', { validatorDefinition })).rejects.toThrow(
      "That identity key is not this wallet's",
    );
  },
);

test('votes in the liquidity tournament', { tag: ['@services', '@real'] }, async ({ wallet, dapp }) => {
  test.setTimeout(300_000);
  const { address: rewardsRecipient } = await view(dapp, 'ephemeralAddress');
  async function request() {
    const { index: epochIndex } = await epochOf(dapp);
    const stakedNotes = (await view(dapp, 'lqtVotingNotes', { epochIndex })).map(({ noteRecord }) => noteRecord);
    const incentivized = { denom: 'transfer/channel-0/uusdc' };
    return { actionLiquidityTournamentVote: [{ incentivized, rewardsRecipient, stakedNotes, epochIndex }] };
  }
  const voted = await landWithinEpoch(wallet, dapp, request, /tournament/);
  expect(kindsIn(voted)).toContain('actionLiquidityTournamentVote');
  const epochIndex = (await dapp.call('SctService', 'epochByHeight', { height: voted.height })).epoch.index;
  const votes = (await view(dapp, 'tournamentVotes', { epochIndex })).flatMap(reply => reply.votes);
  expect(votes.map(vote => vote.transaction)).toEqual([voted.id]);
  expect((await view(dapp, 'lqtVotingNotes', { epochIndex })).map(note => note.alreadyVoted)).toEqual([true]);
});

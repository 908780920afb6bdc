import { TEST_ACCOUNTS } from '@gloam/devnet';
import * as actions from '../support/actions.ts';
import { expect, test } from '../support/in-node.ts';
import { amountOf, authorizeAndBuild, umOf } from '../support/payments.ts';

const { amount, kindsIn, land, landWithinEpoch, plan, untilHeight, untilNextEpoch, view } = actions;
const addressIndex = { account: 0 };

test(
  'delegates, undelegates twice, and claims each part when it is free',
  { tag: '@services' },
  async ({ openWallet, connect }, { retry }) => {
    test.setTimeout(600_000);
    const wallet = await openWallet({ phrase: TEST_ACCOUNTS[1 + retry].phrase });
    const dapp = await connect(wallet);
    const stake = async () =>
      (await view(dapp, 'delegationsByAddressIndex', { addressIndex }))[0].valueView.knownAssetId;
    const { validator } = (await stake()).extendedMetadata;
    const rateData = async () => (await stake()).extendedMetadata.rateData;

    const held = amountOf((await stake()).amount);
    const delegation = async () => ({ delegations: [{ amount: amount(30_000_000), rateData: await rateData() }] });
    const delegated = await landWithinEpoch(
      wallet,
      dapp,
      delegation,
      `Delegate 30 UM to validator “${validator.name}”`,
    );
    const { delegationAmount } = delegated.view.bodyView.actionViews.find(({ delegate }) => delegate).delegate;
    expect(amountOf((await stake()).amount)).toBe(held + amountOf(delegationAmount));

    const assetId = (await stake()).metadata.penumbraAssetId;
    const undelegation = async () => ({
      undelegations: [{ value: { amount: amount(10_000_000), assetId }, rateData: await rateData() }],
    });

    await test.step('an undelegation that outlasts its epoch fails with that reason', async () => {
      await untilNextEpoch(dapp);
      const building = authorizeAndBuild(dapp, await plan(dapp, await undelegation())).catch(error => error);
      const prompt = await wallet.user.next();
      await untilNextEpoch(dapp);
      prompt.answer({ decision: 'approve' });
      expect((await building).message).toMatch(
        /^\[aborted] This undelegation is for epoch \d+, but the chain is now in/,
      );
    });

    const unbonding = async filter =>
      (await view(dapp, 'unbondingTokensByAddressIndex', { addressIndex, filter })).map(
        ({ valueView: { knownAssetId } }) => ({
          validatorIdentity: knownAssetId.extendedMetadata.validator.identityKey,
          unbondingAmount: knownAssetId.amount,
          unbondingStartHeight: /start_at_(\d+)_/.exec(knownAssetId.metadata.base)[1],
        }),
      );
    async function claim() {
      const before = await umOf(dapp);
      const claimed = await land(
        wallet,
        dapp,
        { undelegationClaims: await unbonding() },
        /Claim 10[\d.]* UM that has unbonded/,
      );
      expect(kindsIn(claimed).filter(kind => kind === 'undelegateClaim')).toHaveLength(1);
      return (await umOf(dapp)) - before + claimed.fee;
    }

    await landWithinEpoch(wallet, dapp, undelegation, 'Undelegate 10 delUM');
    const [first] = await unbonding('FILTER_NOT_YET_CLAIMABLE');
    await expect(plan(dapp, { undelegationClaims: [first] })).rejects.toThrow('unbonding until block');
    await untilNextEpoch(dapp);
    await landWithinEpoch(wallet, dapp, undelegation, 'Undelegate 10 delUM');

    // Asked to claim both, it claims the one that is free.
    const delay = Number((await view(dapp, 'appParameters')).parameters.stakeParams.unbondingDelay);
    await untilHeight(dapp, Number(first.unbondingStartHeight) + delay);
    expect(await unbonding('FILTER_CLAIMABLE')).toEqual([first]);
    expect(await claim()).toBe(amountOf(first.unbondingAmount));

    // The other is claimed in a later epoch than the one in which it came free.
    const [second] = await unbonding();
    await untilHeight(dapp, Number(second.unbondingStartHeight) + delay);
    await untilNextEpoch(dapp);
    expect(await claim()).toBe(amountOf(second.unbondingAmount));
    expect(await unbonding()).toEqual([]);
  },
);

// A review from the plan alone, for a signer that has never seen the chain. A plan that lies about its notes, rates or
// reserves is refused by the chain, so what matters here is where the money goes.
import type { ViewingKey } from '@gloam/crypto-wasm';
import { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { isReceipt, type MetadataLookup } from '../assets.ts';
import { GloamError } from '../errors.ts';
import { negateFlow } from '../plan/actions/flows.ts';
import { explainActions, flowsOf } from '../plan/actions/index.ts';
import { showIdentity } from '../plan/actions/staking.ts';
import { showVote } from '../plan/actions/votes.ts';
import { quoted, showAll } from '../plan/actions/words.ts';
import type { Chain } from '../plan/chain.ts';
import { readOwnAddress, refuse } from '../plan/read.ts';
import { type PlanReview, reviewPlan } from '../plan/review.ts';
import type { PlanContext } from '../plan/state.ts';

export const UNCHECKED =
  'With no node, Gloam cannot check your balances, the fee, prices, validators, or where a channel leads. It has checked that the plan balances, and which addresses are yours.';

/** Describes the actions whose usual description needs the chain. Returns undefined for the others. */
function describe(plan: ActionPlan, context: PlanContext): string | undefined {
  const { action } = plan;
  const flows = flowsOf(plan);
  const paid = showAll(flows.filter(({ amount }) => amount < 0n).map(negateFlow), context);
  const got = showAll(
    flows.filter(({ amount, assetId }) => amount > 0n && !isReceipt(context.metadataOf(assetId))),
    context,
  );
  switch (action.case) {
    case 'delegate':
      return `Delegate ${paid} to validator ${showIdentity(action.value.validatorIdentity)}.`;
    case 'undelegate':
      return `Undelegate ${paid} from validator ${showIdentity(action.value.validatorIdentity)}.`;
    case 'undelegateClaim':
      return `Claim ${got} that has unbonded from validator ${showIdentity(action.value.validatorIdentity)}.`;
    case 'positionWithdraw':
    case 'actionDutchAuctionWithdraw':
      return `Withdraw ${got}.`;
    case 'ics20Withdrawal': {
      const { destinationChainAddress, sourceChannel, ics20Memo, returnAddress } = action.value;
      readOwnAddress(context.key, returnAddress, 'return address');
      const memo = ics20Memo && `, with the memo ${quoted(ics20Memo)}`;
      return `Withdraw ${paid} to ${quoted(destinationChainAddress)} on another chain, through ${quoted(sourceChannel)}${memo}.`;
    }
    case 'delegatorVote':
      return `Vote ${showVote(action.value.vote)} on proposal ${action.value.proposal}.`;
    case 'validatorVote':
      return `Send a validator's vote of ${showVote(action.value.body?.vote)} on proposal ${action.value.body?.proposal}.`;
    case 'actionLiquidityTournamentVote':
      readOwnAddress(context.key, action.value.rewardsRecipient, 'address for the rewards');
      return `Vote for ${quoted(action.value.incentivized?.denom ?? '')} in the liquidity tournament.`;
    case 'proposalSubmit':
      return `Submit the proposal ${quoted(action.value.proposal?.title ?? '')}, with a deposit of ${paid}. Read it in the raw plan.`;
    case 'proposalWithdraw':
      return `Withdraw proposal ${action.value.proposal}.`;
    case 'proposalDepositClaim':
      return `Claim ${got} for the deposit of proposal ${action.value.proposal}.`;
    case 'swapClaim':
      throw refuse('A swap is claimed by itself, with no signer.');
    default:
      return undefined;
  }
}

/**
 * Reviews a plan against a wallet and a chain inferred from the plan itself. The real balances are unknown, so `after`
 * in the review's changes is meaningless.
 */
export function reviewOffline(plan: TransactionPlan, key: ViewingKey, metadataOf: MetadataLookup): Promise<PlanReview> {
  const { chainId = '', fee } = plan.transactionParameters ?? {};
  const notes = plan.actions.flatMap(({ action }) => {
    if (action.case !== 'spend') return [];
    const { note, position } = action.value;
    return new SpendableNoteRecord({
      note,
      position,
      addressIndex: readOwnAddress(key, note?.address, 'address of a note to spend'),
    });
  });
  const noChain = () => Promise.reject(new GloamError('unimplemented', 'Gloam cannot explain this plan with no node.'));
  const context: PlanContext = {
    key,
    chainId,
    notes,
    metadataOf,
    height: 0n,
    swaps: [],
    channels: [],
    altGasPrices: [],
    gasPrices: new GasPrices({ assetId: fee?.assetId }),
    fmdParameters: new FmdParameters(),
    appParameters: new AppParameters({ dexParams: { isEnabled: true } }),
    chain: new Proxy({} as Chain, { get: () => noChain }),
  };
  return reviewPlan(plan, context, async (actions, named) =>
    Promise.all(actions.map(async action => describe(action, named) ?? (await explainActions([action], named))[0]!)),
  );
}

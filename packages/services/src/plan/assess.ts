// All that the user is shown of a plan. None of it reaches the site, so it is made from the whole wallet.
import { createClient } from '@connectrpc/connect';
import { fromAmount, toAmount } from '@gloam/protocol/amount';
import { assetKey, type MetadataLookup } from '@gloam/protocol/assets';
import { type PlanReview, reviewPlan } from '@gloam/protocol/plan/review';
import { estimateSwaps, type SwapEstimate } from '@gloam/protocol/plan/swap-estimates';
import { tradedBy } from '@gloam/protocol/plan/warnings/assets';
import type { Contact, Quote, Warning } from '@gloam/protocol/plan/warnings/case';
import { warningsFor } from '@gloam/protocol/plan/warnings/index';
import { strangersIn } from '@gloam/protocol/plan/warnings/recipients';
import { SimulationService } from '@penumbra-zone/protobuf';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { WalletCall } from '../state/call.ts';
import { fetchMetadata } from '@gloam/node/asset-metadata';
import { beingPaid, recentlyPaid } from '../state/paid.ts';
import { planContext } from './context.ts';
import { checkPaysOnce, inDoubt, replaces } from './rivals.ts';

/** The popup can do without a name or a price, so it does not wait long for one. */
const TIMEOUT_MS = 6000;
const MAX_QUESTIONS = 16;

export interface Assessment extends PlanReview {
  estimates: SwapEstimate[];
  warnings: Warning[];
}

/** A lookup that also knows what the node calls the traded assets that the wallet has never held. */
async function namingTraded(call: WalletCall, plan: TransactionPlan, known: MetadataLookup): Promise<MetadataLookup> {
  const traded = new Map(plan.actions.flatMap(tradedBy).map(id => [assetKey(id), id]));
  const unnamed = [...traded].filter(([, id]) => !known(id)).slice(0, MAX_QUESTIONS);
  const options = { signal: call.signal, timeoutMs: TIMEOUT_MS };
  const asked = unnamed.map(
    async ([key, id]) => [key, await fetchMetadata(call.wallet.node, id, options).catch(() => undefined)] as const,
  );
  const names = new Map(await Promise.all(asked));
  return assetId => known(assetId) ?? names.get(assetKey(assetId));
}

/** It is asked only about trades that the plan would make public. */
function quotesFrom({ wallet, signal }: WalletCall): Quote {
  let asked = 0;
  return async ({ amount, assetId }, output) => {
    if (++asked > MAX_QUESTIONS) return undefined;
    const request = {
      input: { amount: toAmount(amount), assetId },
      output,
      routing: { setting: { case: 'default', value: {} } },
    } as const;
    const reply = await createClient(SimulationService, wallet.node.at('check').transport)
      .simulateTrade(request, { signal, timeoutMs: TIMEOUT_MS })
      .catch(() => undefined);
    const [sold, bought] = [amount - fromAmount(reply?.unfilled?.amount), fromAmount(reply?.output?.output?.amount)];
    return sold > 0n && bought > 0n ? { sold, bought } : undefined;
  };
}

/** Explains a plan against the chain as it is now, or throws the reason that it must not be signed. */
export async function assessPlan(call: WalletCall, plan: TransactionPlan, contacts: Contact[]): Promise<Assessment> {
  const known = await planContext(call);
  const context = { ...known, metadataOf: await namingTraded(call, plan, known.metadataOf) };
  const review = await reviewPlan(plan, context);
  const { records } = known;
  const payees = strangersIn({ plan, review });
  checkPaysOnce(plan, payees, call.wallet, records);
  const paid = payees.size > 0 ? await recentlyPaid(call.wallet) : new Set<string>();
  const given = {
    plan,
    review,
    context,
    catalog: records.assets,
    replaces: inDoubt(records).map(rival => replaces(plan, rival)),
    contacts,
    paid,
    beingPaid: await beingPaid(call.wallet),
    quote: quotesFrom(call),
  };
  const [estimates, warnings] = await Promise.all([estimateSwaps(given), warningsFor(given)]);
  return { ...review, estimates, warnings };
}

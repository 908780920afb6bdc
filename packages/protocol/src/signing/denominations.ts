import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { canonicalAssetId, isReceipt, type MetadataLookup, STAKING_TOKEN } from '../assets.ts';
import { withFlowDenoms } from '../plan/actions/flows.ts';
import { flowsOf } from '../plan/actions/index.ts';

/** The base denominations of a plan's assets, for a signer that knows only their ids. Every signer knows UM. */
export function denominationsIn(plan: TransactionPlan, known: MetadataLookup): string[] {
  const flows = plan.actions.flatMap(each =>
    each.action.case === 'spend' || each.action.case === 'output' ? [] : flowsOf(each),
  );
  const held = plan.actions.flatMap(({ action }) => {
    if (action.case !== 'spend' && action.case !== 'output') return [];
    const value = action.case === 'spend' ? action.value.note?.value : action.value.value;
    return value ? canonicalAssetId(value.assetId) : [];
  });
  const metadataOf = withFlowDenoms(known, flows);
  const assets = [...held, ...flows.map(({ assetId }) => assetId)].flatMap(id => metadataOf(id) ?? []);
  const moneyFirst = assets.toSorted((a, b) => Number(isReceipt(a)) - Number(isReceipt(b)));
  return [...new Set(moneyFirst.map(({ base }) => base))].filter(base => base !== STAKING_TOKEN.base);
}

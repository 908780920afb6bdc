// Finds a plan's effect on balances by simulating sync on a copy of the wallet's notes: it removes the notes that the
// plan spends, and adds those that the scanner would detect.
import { addressIndexOf, receivesAt } from '@gloam/crypto-wasm';
import { equalBytes } from '@noble/curves/utils.js';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { ActionPlan, TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { assetKey, type Quantity, quantityOf } from '../assets.ts';
import { accountOf, holdingsOf } from '../portfolio/holdings.ts';
import { readClaimOutputs } from './actions/swaps.ts';
import { readAsset, readValue } from './read.ts';
import type { PlanContext } from './state.ts';

export interface BalanceChange {
  account: number;
  /** Negative when the balance falls. */
  value: Quantity;
  /** The balance after the transaction. */
  after: bigint;
}

const EMPTY = new Uint8Array();

function notesMadeBy({ action }: ActionPlan, context: PlanContext): Note[] {
  if (action.case === 'output') return [new Note({ address: action.value.destAddress, value: action.value.value })];
  // A claim mints its two notes by itself, outside the transaction's balance.
  return action.case === 'swapClaim' ? readClaimOutputs(action.value, context).notes : [];
}

const assetOf = ({ note }: SpendableNoteRecord): AssetId => readAsset(note?.value?.assetId);
const balanceKey = (account: number, assetId: AssetId): string => `${account}/${assetKey(assetId)}`;

const balancesOf = (notes: SpendableNoteRecord[]): Map<string, bigint> =>
  new Map(holdingsOf(notes).map(({ account, assetId, amount }) => [balanceKey(account, assetId), amount]));

/** The balances that a checked plan changes, in order of account. */
export function simulateBalanceChanges(plan: TransactionPlan, context: PlanContext): BalanceChange[] {
  const { key, notes, metadataOf } = context;
  const byPosition = new Map(notes.map(record => [record.position, record]));
  const spent = new Set(
    plan.actions.flatMap(({ action }) =>
      // A zero-value note is only padding, and may claim any position.
      action.case === 'spend' && readValue(action.value.note?.value).amount > 0n
        ? (byPosition.get(action.value.position) ?? [])
        : [],
    ),
  );
  const received = plan.actions
    .flatMap(action => notesMadeBy(action, context))
    .filter(({ address }) => receivesAt(key, address))
    .map(note => new SpendableNoteRecord({ note, addressIndex: addressIndexOf(key, note.address) }));

  const touched = new Map(
    [...spent, ...received].map(record => [balanceKey(accountOf(record), assetOf(record)), record]),
  );
  const assets = Array.from(touched.values(), assetOf);
  const held = notes.filter(({ note }) =>
    assets.some(id => equalBytes(id.inner, note?.value?.assetId?.inner ?? EMPTY)),
  );
  const before = balancesOf(held);
  const simulated = balancesOf([...held.filter(record => !spent.has(record)), ...received]);

  return [...touched]
    .map(([id, record]) => {
      const after = simulated.get(id) ?? 0n;
      const value = quantityOf(after - (before.get(id) ?? 0n), assetOf(record), metadataOf);
      return { account: accountOf(record), value, after };
    })
    .filter(({ value }) => value.amount !== 0n)
    .sort((a, b) => a.account - b.account);
}

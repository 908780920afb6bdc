// Dapps expect a summary to follow `TransactionView::summary` in `penumbra-sdk-transaction`, so this does too. Signs
// are from the transaction's side, not the wallet's: a spend provides value, and what an address receives is negated.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { type Address, AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { Amount } from '@penumbra-zone/protobuf/penumbra/core/num/v1/num_pb';
import {
  type ActionView,
  TransactionSummary,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { fromAmount, MAX_AMOUNT, toAmount } from '../amount.ts';
import { assetOfView, canonicalAssetId, feeAssetOf } from '../assets.ts';

interface Entry {
  address: AddressView;
  assetId: AssetId;
  amount: bigint;
}

const opaque = (address: Address | undefined) =>
  new AddressView({ addressView: { case: 'opaque', value: { address } } });

const entry = (address: AddressView, sign: bigint, amount?: Amount, assetId?: AssetId): Entry => ({
  address,
  assetId: canonicalAssetId(assetId),
  amount: sign * fromAmount(amount),
});

const noteEntries = (note: NoteView | undefined, sign: bigint): Entry[] =>
  note?.address && note.value
    ? [entry(note.address, sign, note.value.valueView.value?.amount, assetOfView(note.value))]
    : [];

function entriesOf({ actionView: { case: kind, value } }: ActionView): Entry[] {
  if (kind === 'spend' && value.spendView.case === 'visible') return noteEntries(value.spendView.value.note, 1n);
  if (kind === 'output' && value.outputView.case === 'visible') return noteEntries(value.outputView.value.note, -1n);
  if (kind === 'swap' && value.swapView.case === 'visible') {
    const swap = value.swapView.value.swapPlaintext;
    const address = opaque(swap?.claimAddress);
    return [
      entry(address, -1n, swap?.delta1I, swap?.tradingPair?.asset1),
      entry(address, -1n, swap?.delta2I, swap?.tradingPair?.asset2),
      entry(address, -1n, swap?.claimFee?.amount, feeAssetOf(swap?.claimFee ?? {})),
    ];
  }
  if (kind === 'swapClaim' && value.swapClaimView.case === 'visible') {
    const { swapClaim, output1 } = value.swapClaimView.value;
    const fee = swapClaim?.body?.fee;
    return [entry(opaque(output1?.address?.addressView.value?.address), 1n, fee?.amount, feeAssetOf(fee ?? {}))];
  }
  return [];
}

/** Groups entries by key, and sorts the groups by key. */
function groupBy(entries: Entry[], keyOf: (entry: Entry) => string): [Entry, ...Entry[]][] {
  const groups = new Map<string, [Entry, ...Entry[]]>();
  for (const each of entries) {
    const key = keyOf(each);
    const group = groups.get(key);
    if (group) group.push(each);
    else groups.set(key, [each]);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}

const byAddress = ({ address: { addressView } }: Entry): string =>
  `${Number(addressView.case === 'decoded')}${bytesToHex(addressView.value?.address?.inner ?? new Uint8Array())}`;

/** Asset ids are little-endian numbers. */
const byAsset = ({ assetId }: Entry): string => bytesToHex(assetId.inner.toReversed());

function signedValues(entries: Entry[]) {
  return groupBy(entries, byAsset).flatMap(group => {
    const sum = group.reduce((total, { amount }) => total + amount, 0n);
    const values = [];
    // Another chain can mint any amount, so notes can add up to more than one value holds.
    for (let left = sum < 0n ? -sum : sum; left > 0n; left -= MAX_AMOUNT) {
      const amount = toAmount(left < MAX_AMOUNT ? left : MAX_AMOUNT);
      values.push({ negated: sum < 0n, value: { assetId: group[0].assetId, amount } });
    }
    return values;
  });
}

/** The net of the visible spends, outputs, swaps and claim fees at each address. */
export const summarize = (actions: ActionView[]): TransactionSummary =>
  new TransactionSummary({
    effects: groupBy(actions.flatMap(entriesOf), byAddress).map(group => ({
      address: group[0].address,
      balance: { values: signedValues(group) },
    })),
  });

// What the user means to pay. A thing is a number, and each row of each thing has an amount that no other has, so the
// chain shows how often it was paid.
import { assetKey, formatAddress, fromAmount, metadataOfDenom, toAmount } from '@gloam/protocol';
import { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { PAYEES } from './keys.ts';

export const UM = metadataOfDenom('upenumbra').penumbraAssetId;
export const GM = metadataOfDenom('ugm').penumbraAssetId;

const SMALL = 1_000_000;
/** More than any one note of a wallet that has five. */
const LARGE = 210_000_000;
const ROWS_A_THING = 100;

/** Every seventh single payment is large, and every fifth is in gm, with its fee in UM. */
export function rowOf(thing, row = 0) {
  return {
    address: PAYEES[(thing + row) % PAYEES.length],
    denom: thing % 5 === 0 ? 'ugm' : 'upenumbra',
    assetId: thing % 5 === 0 ? GM : UM,
    amount: BigInt((thing % 7 === 0 && row === 0 ? LARGE : SMALL) + thing * ROWS_A_THING + row),
  };
}

export const thingOf = amount => Math.floor((Number(amount) % SMALL) / ROWS_A_THING);
export const nameOf = amount => `row ${Number(amount) % ROWS_A_THING} of thing ${thingOf(amount)}`;

const valueOf = ({ amount, assetId }) => ({ amount: toAmount(amount), assetId });

export function paymentRequestOf(thing, expiryHeight) {
  const row = rowOf(thing);
  const outputs = [{ address: row.address, value: valueOf(row) }];
  return new TransactionPlannerRequest({ source: { account: 0 }, outputs, expiryHeight });
}

export function swapRequestOf(thing) {
  const row = rowOf(thing);
  const swaps = [{ value: valueOf(row), targetAsset: row.assetId === UM ? GM : UM }];
  return new TransactionPlannerRequest({ source: { account: 0 }, swaps });
}

export const listOf = (thing, length) =>
  Array.from({ length }, (_, at) => {
    const { address, assetId, amount } = rowOf(thing, at + 1);
    return { address: formatAddress(address), asset: assetKey(assetId), amount: String(amount) };
  });

export const isPayee = address => PAYEES.some(payee => payee.equals(address));

/** The amounts that these action plans pay or swap. */
export const amountsIn = actions =>
  actions.flatMap(({ action: { case: kind, value } }) => {
    if (kind === 'output') return isPayee(value.destAddress) ? fromAmount(value.value.amount) : [];
    if (kind === 'swap') return fromAmount(value.swapPlaintext.delta1I) + fromAmount(value.swapPlaintext.delta2I);
    return [];
  });

import { ValueView } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { SwapView } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { createGetter } from './create-getter.ts';
import { getBaseUnits } from './values.ts';

const bodyOf = (view?: SwapView) => view?.swapView.value?.swap?.body;

/** Which asset of the pair was sold. The chain also allows a swap that sells both or neither, which has no direction. */
const soldSide = (view?: SwapView): 1 | 2 | undefined => {
  const [first, second] = [bodyOf(view)?.delta1I, bodyOf(view)?.delta2I].map(getBaseUnits.optional());
  if (first && !second) return 1;
  if (second && !first) return 2;
  return undefined;
};

const outputOf = ({ swapView }: SwapView, side: 1 | 2) =>
  swapView.case === 'visible' ? swapView.value[`output${side}`]?.value : swapView.value?.[`output${side}Value`];

/** What a swap sold. */
export const getSwapInput = createGetter((view?: SwapView) => {
  const side = soldSide(view);
  if (!side) return undefined;
  const amount = bodyOf(view)?.[`delta${side}I`];
  const metadata = view?.swapView.value?.[`asset${side}Metadata`];
  const assetId = bodyOf(view)?.tradingPair?.[`asset${side}`];
  return new ValueView({
    valueView: metadata
      ? { case: 'knownAssetId', value: { amount, metadata } }
      : { case: 'unknownAssetId', value: { amount, assetId } },
  });
});

/** What a swap bought, once the wallet knows. */
export const getSwapOutput = createGetter((view?: SwapView) => {
  const side = soldSide(view);
  return view && side && outputOf(view, side === 1 ? 2 : 1);
});

/** The part of a swap's input that found no buyer and came back, once the wallet knows. */
export const getSwapUnfilled = createGetter((view?: SwapView) => {
  const side = soldSide(view);
  return view && side && outputOf(view, side);
});

/** The transaction that claimed one of the wallet's own swaps. */
export const getClaimTransactionId = createGetter((view?: SwapView) =>
  view?.swapView.case === 'visible' ? view.swapView.value.claimTx : undefined,
);

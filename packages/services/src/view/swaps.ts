import { GloamError } from '@gloam/protocol';
import { tradesOf } from '@gloam/protocol/portfolio';
import { idOf } from '@gloam/storage';
import type { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { required } from '../state/call.ts';
import { waitFor } from '../state/changes.ts';
import { inAccount, isAsset } from './filters.ts';
import type { View } from './methods.ts';

export const swapByCommitment: View['swapByCommitment'] = async (request, { wallet, signal }) => {
  const commitment = idOf(required(request.swapCommitment, 'swap commitment'));
  const find = async (): Promise<SwapRecord | undefined> => (await wallet.records()).swaps.get(commitment);
  const swap = await (request.awaitDetection ? waitFor(wallet, signal, find) : find());
  if (!swap) throw new GloamError('not_found', 'This wallet has no swap with that commitment.');
  return { swap };
};

export const unclaimedSwaps: View['unclaimedSwaps'] = async function* (_request, { wallet }) {
  const swaps = [...(await wallet.records()).swaps.values()].filter(({ heightClaimed }) => heightClaimed === 0n);
  for (const swap of swaps.sort((a, b) => Number(a.position - b.position))) yield { swap };
};

/** Newest first. The pair has a direction: it starts at the asset that was sold. */
export const latestSwaps: View['latestSwaps'] = async function* (request, { wallet }) {
  const { accountFilter, pair, afterHeight, responseLimit } = request;
  const isSold = isAsset(pair?.start);
  const isBought = isAsset(pair?.end);
  const trades = tradesOf(wallet.viewingKey, (await wallet.records()).swaps.values())
    .filter(({ account, height }) => inAccount(accountFilter, account) && height > afterHeight)
    .filter(({ input, output }) => isSold(input.assetId) && isBought(output.assetId));
  for (const { input, output, height, transaction } of trades.slice(0, Number(responseLimit) || undefined)) {
    yield { pair: { start: input.assetId, end: output.assetId }, input, output, blockHeight: height, id: transaction };
  }
};

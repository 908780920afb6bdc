// The prices of every asset that trades, from the compact blocks. The node is never asked for one.
import type { Block } from '@gloam/node';
import { assetKey } from '@gloam/protocol';
import { type Price, PRICE_SEARCH_BLOCKS, pricesIn } from '@gloam/protocol/portfolio';
import { numerairesOf } from '@gloam/protocol/registry';
import { put, tables } from '@gloam/storage';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { Context } from './context.ts';
import { type ScanState, stage } from './scan-state.ts';

function readPrices(bytes: Uint8Array, numeraires: ReadonlySet<string>): Price[] {
  try {
    return pricesIn(BatchSwapOutputData.fromBinary(bytes), numeraires);
  } catch {
    // No balance depends on a price, so a damaged batch is no reason to stop.
    return [];
  }
}

/** Stages the prices in these blocks. A batch that is too old to be of use is not even decoded. */
export function stagePrices({ registry, reporter }: Context, state: ScanState, blocks: readonly Block[]): void {
  const oldest = (reporter.facts.tip ?? 0) - PRICE_SEARCH_BLOCKS;
  let numeraires: Set<string> | undefined;
  for (const { height, swapOutputs } of blocks) {
    if (height < oldest || !swapOutputs.length) continue;
    numeraires ??= new Set(numerairesOf(registry).map(({ penumbraAssetId }) => assetKey(penumbraAssetId)));
    for (const price of swapOutputs.flatMap(bytes => readPrices(bytes, numeraires!))) {
      stage(state, put(tables.prices, { ...price, height: BigInt(height) }));
    }
  }
}

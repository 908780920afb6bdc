import { logError } from '@gloam/protocol';
import type { UseQueryResult } from '@tanstack/react-query';
import { type Assets, catalogOf, readAssets } from '../data/assets.ts';
import { useRead } from '../data/read.ts';
import { view } from '../services.ts';

/** The assets that the wallet knows, and the few that the chain routes swaps through. */
async function readMarket(signal: AbortSignal): Promise<Assets> {
  const [{ all }, { parameters }] = await Promise.all([readAssets(signal), view.appParameters({}, { signal })]);
  const named = (parameters?.dexParams?.fixedCandidates ?? []).map(assetId =>
    view.assetMetadataById({ assetId }, { signal }).then(
      ({ denomMetadata }) => denomMetadata ?? [],
      (error: unknown) => {
        if (!signal.aborted) logError("Could not fetch the name of one of the market's assets", error);
        return [];
      },
    ),
  );
  return catalogOf(
    [...all, ...(await Promise.all(named)).flat()].sort((a, b) => Number(b.priorityScore - a.priorityScore)),
  );
}

/** The assets that can be bought, the best known first. */
export const useMarket = (): UseQueryResult<Assets> => useRead(['market'], readMarket);

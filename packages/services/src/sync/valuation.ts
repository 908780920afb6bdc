// Keeps what the services need to value holdings without the node: recent prices, and the validators' rates.
import { assetKey } from '@gloam/protocol/assets';
import { numerairesOf } from '@gloam/protocol/portfolio/numeraires';
import { type Price, PRICE_LIFETIME_BLOCKS, pricesIn } from '@gloam/protocol/portfolio/prices';
import { findValidator, isActive, type Stake } from '@gloam/protocol/portfolio/stake';
import { tokenOf } from '@gloam/protocol/portfolio/tokens';
import { EPOCH, widthAt } from '@gloam/protocol/tree/nodes';
import { put } from '@gloam/storage/table';
import * as tables from '@gloam/storage/tables';
import { BatchSwapOutputData } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import { fetchStake } from '../node/stake.ts';
import type { Block } from './compact-block.ts';
import { callOptions, type Context } from './context.ts';
import { createErrands } from './errands.ts';
import { assetsOf, isNote, type Ledger, stage } from './ledger.ts';

function readPrices(bytes: Uint8Array, numeraires: ReadonlySet<string>): Price[] {
  try {
    return pricesIn(BatchSwapOutputData.fromBinary(bytes), numeraires);
  } catch {
    // No balance depends on a price, so a damaged batch is no reason to stop.
    return [];
  }
}

/** Stages the prices in these blocks. A batch that is stale already is not even decoded. */
export function stagePrices({ chainId, reporter }: Context, ledger: Ledger, blocks: readonly Block[]): void {
  const oldest = (reporter.facts.tip ?? 0) - Number(PRICE_LIFETIME_BLOCKS);
  for (const { height, swapOutputs } of blocks) {
    if (height < oldest || !swapOutputs.length) continue;
    const numeraires = new Set(numerairesOf(chainId).map(({ penumbraAssetId }) => assetKey(penumbraAssetId)));
    for (const price of swapOutputs.flatMap(bytes => readPrices(bytes, numeraires))) {
      stage(ledger, put(tables.prices, { ...price, height: BigInt(height) }));
    }
  }
}

/** Whether the list of validators is not enough to value this denomination. */
function needsQuestion(base: string, stake: Stake | undefined): boolean {
  const token = tokenOf(base);
  if (token?.kind !== 'delegation' && token?.kind !== 'unbonding') return false;
  const info = stake && findValidator(stake.validators, token.validator);
  return !info || !isActive(info);
}

/**
 * Returns a function to call at the tip, which fetches the validators beside sync if they may have changed. Rates and
 * states move only when an epoch ends, and jailing an active validator ends one.
 */
export function followStake(context: Context, ledger: Ledger, commit: () => Promise<void>): () => void {
  const errands = createErrands(context.timing.pollMs);
  let known: { epoch: number; held: Set<string>; stake: Stake } | undefined;

  const epochNow = (): number => Math.floor(ledger.tree.next / widthAt(EPOCH));
  function heldNow(): Set<string> {
    const assets = [...ledger.unspent.values()].filter(isNote).flatMap(assetsOf);
    return new Set(assets.flatMap(assetId => ledger.denoms.get(tables.idOf(assetId)) ?? []));
  }

  async function refresh(): Promise<boolean> {
    const [epoch, held, height] = [epochNow(), heldNow(), BigInt(context.reporter.facts.tip ?? ledger.height)];
    const unbondingDelay = (await context.database.get(tables.appParameters))?.stakeParams?.unbondingDelay ?? 0n;
    const stake = await fetchStake(context.node, { held, height, unbondingDelay }, callOptions(context));
    known = { epoch, held, stake };
    stage(ledger, put(tables.stake, stake));
    await commit();
    return true;
  }

  return () => {
    const isNew = (base: string): boolean => !known?.held.has(base) && needsQuestion(base, known?.stake);
    if (known?.epoch !== epochNow() || [...heldNow()].some(isNew)) errands.add('stake', refresh);
    errands.retry();
  };
}

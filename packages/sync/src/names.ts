// The names of assets. A question about one asset would show that the wallet holds it, so it learns the names of all.
// A denomination hashes to its asset's id, so it can come from anywhere. Nothing else is taken on trust.
import { assetIdOf } from '@gloam/crypto-wasm';
import { fetchDenominations, MAX_DENOMINATION_LENGTH, MAX_DENOMINATIONS, troubleOf } from '@gloam/node';
import { logFailure, metadataOfDenom, withSymbol } from '@gloam/protocol';
import { assetCatalog } from '@gloam/protocol/registry';
import { put, tables } from '@gloam/storage';
import type { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Group } from './context.ts';
import { denomsMintedBy } from './minted-denoms.ts';
import { createRetryQueue, type RetryQueue } from './retry-queue.ts';
import { type ScanState, stage } from './scan-state.ts';

export interface AssetNames {
  /** Every denomination that the chain is known to have, less the tokens of positions and auctions. */
  all(): ReadonlySet<string>;
  learnFrom(transaction: Transaction): void;
  /** Asks the node for its list, unless that is stored and nothing can have been missed since. Resolves after one try. */
  list(mayHaveMissed: boolean): Promise<void>;
  /** Names what the wallets hold, as far as it can, and stages what is new. */
  stage(): void;
  retry: RetryQueue['retry'];
}

/** What the protocol's test chains allocate at genesis, for a node that gives no list. */
const TEST_DENOMS = [
  'ugm',
  'ugn',
  'wtest_usd',
  'wtest_eth',
  'test_sat',
  'utest_atom',
  'utest_osmo',
  'cube',
  'nala',
  'pizza',
];
/** There is one for every position and auction ever, and only its own transaction's owner needs it. */
const RECEIPT = /^(lpnft|auctionnft)_/;
/** Mainnet's list is some megabytes. */
const LIST_TIMEOUT_MS = 600_000;

const idOfDenom = (base: string): string => tables.idOf({ inner: assetIdOf(base) });

function nameAsset(state: ScanState, id: string, base: string | undefined): void {
  if (base === undefined || !state.unnamed.delete(id)) return;
  state.denoms.set(id, base);
  stage(state, put(tables.assets, withSymbol(metadataOfDenom(base))));
}

/** Takes those of these denominations that name something of the wallet's. */
export function nameOwnAssets(state: ScanState, bases: string[]): void {
  if (state.unnamed.size > 0) for (const base of bases) nameAsset(state, idOfDenom(base), base);
}

export async function openAssetNames(group: Group, states: ScanState[]): Promise<AssetNames> {
  const stored = await Promise.all(group.wallets.map(({ database }) => database.get(tables.denominations)));
  const retries = createRetryQueue(group, logFailure('Could not fetch the list of assets'));
  const builtIn = assetCatalog({ registry: group.registry, labels: [] }).all.map(({ base }) => base);
  const byId = new Map([...builtIn, ...TEST_DENOMS].map(base => [idOfDenom(base), base]));
  const bases = new Set<string>();
  let isListed = stored.some(each => each?.isListed);
  let hasChanged = false;

  function learn(base: string): void {
    if (
      bases.has(base) ||
      bases.size >= MAX_DENOMINATIONS ||
      base.length > MAX_DENOMINATION_LENGTH ||
      RECEIPT.test(base)
    )
      return;
    bases.add(base);
    byId.set(idOfDenom(base), base);
    hasChanged = true;
  }
  for (const each of stored) each?.bases.forEach(learn);
  hasChanged = stored.some(each => each?.bases.length !== bases.size);

  async function fetchList(): Promise<boolean> {
    try {
      (await fetchDenominations(group.node.at('read'), { signal: group.signal, timeoutMs: LIST_TIMEOUT_MS })).forEach(
        learn,
      );
      isListed = true;
      hasChanged = true;
    } catch (error) {
      // A node without this method will never give the list. Names still come from the registry and from transactions.
      if (troubleOf(error)?.trouble !== 'missing-method') throw error;
    }
    return true;
  }

  return {
    all: () => bases,
    learnFrom: transaction => denomsMintedBy(transaction).forEach(learn),
    list(mayHaveMissed) {
      if (isListed && mayHaveMissed) {
        isListed = false;
        hasChanged = true;
      }
      if (!isListed) retries.add('list', fetchList);
      return retries.tried();
    },
    stage() {
      for (const state of states) {
        for (const id of [...state.unnamed]) nameAsset(state, id, byId.get(id));
        if (hasChanged) stage(state, put(tables.denominations, { bases: [...bases], isListed }));
      }
      hasChanged = false;
    },
    retry: () => retries.retry(),
  };
}

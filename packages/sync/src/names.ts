// The names of assets. Asking the node about one asset would reveal that the wallet holds it, so it learns all names.
// A denomination hashes to its asset's id, so it is safe to take from any source. No other metadata is trusted.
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
  /** Every denomination that the chain is known to have, except the tokens of positions and auctions. */
  all(): ReadonlySet<string>;
  learnFrom(transaction: Transaction): void;
  /**
   * Fetches the node's list of assets, unless it is stored and none may have been missed. Resolves after one attempt.
   */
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
/** These are not stored: every position and auction has its own, and its owner learns it from their own transaction. */
const RECEIPT = /^(lpnft|auctionnft)_/;
/** Mainnet's list is some megabytes. */
const LIST_TIMEOUT_MS = 600_000;

const idOfDenom = (base: string): string => tables.idOf({ inner: assetIdOf(base) });

function nameAsset(state: ScanState, id: string, base: string | undefined): void {
  if (base === undefined || !state.unnamed.has(id)) return;
  state.unnamed.delete(id);
  state.denoms.set(id, base);
  stage(state, put(tables.assets, withSymbol(metadataOfDenom(base))));
}

/** Names each of the wallet's unnamed assets whose denomination is among `bases`. */
export function nameOwnAssets(state: ScanState, bases: string[]): void {
  if (state.unnamed.size === 0) return;
  for (const base of bases) nameAsset(state, idOfDenom(base), base);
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
      const options = { signal: group.signal, timeoutMs: LIST_TIMEOUT_MS };
      const listed = await fetchDenominations(group.node.at('read'), options);
      for (const base of listed) learn(base);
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

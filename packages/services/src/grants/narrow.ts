// The wallet as a site with only some accounts sees it. Its key, notes, swaps, history and assets are those of a wallet
// that has no other account, so a method that answers from it needs no filter of its own.
import { addressIndexOf, type ViewingKey } from '@gloam/crypto-wasm';
import { assetCatalog, type AssetCatalog } from '@gloam/protocol/registry';
import { assetKey } from '@gloam/protocol';
import { accountOf, delegationDenom, isListed, type Stake } from '@gloam/protocol/portfolio';
import { idOf } from '@gloam/storage';

import { memoizeLast } from '../state/memoize-last.ts';
import { createdAt, spentAt, traceOfCreation, tracesOfTransaction } from '@gloam/sync';
import type { Records, Transactions } from '../state/records.ts';
import { type OpenWallet, walletWith } from '../state/wallet.ts';

const filtered = <T>(map: ReadonlyMap<string, T>, keeps: (value: T) => boolean): ReadonlyMap<string, T> =>
  new Map([...map].filter(([, value]) => keeps(value)));

type Held = [notes: Records['notes'], swaps: Records['swaps']];

/** Listing an asset would reveal that some account has held it and, for a position's token, which position that was. */
function narrowAssets(
  registry: Records['registry'],
  assets: AssetCatalog,
  stake: Stake | undefined,
  ...[notes, swaps]: Held
): AssetCatalog {
  const held = new Set([
    ...Array.from(notes.values(), ({ note }) => idOf(note?.value?.assetId)),
    ...[...swaps.values()].flatMap(({ swap }) => [swap?.tradingPair?.asset1, swap?.tradingPair?.asset2].map(idOf)),
  ]);
  const denoms = assets.all.filter(({ penumbraAssetId }) => held.has(idOf(penumbraAssetId))).map(({ base }) => base);
  const validators = stake?.validators.filter(isListed) ?? [];
  const named = new Set([
    ...denoms,
    ...assetCatalog({ registry, labels: [] }).all.map(({ base }) => base),
    ...validators.flatMap(({ validator }) => (validator?.identityKey ? delegationDenom(validator.identityKey) : [])),
  ]);
  const all = assets.all.filter(({ base }) => named.has(base));
  const byKey = new Map(all.map(metadata => [assetKey(metadata.penumbraAssetId), metadata]));
  return { ...assets, all, metadataOf: assetId => byKey.get(assetKey(assetId)) };
}

function narrowMissing(missing: Records['missing'], ...[notes, swaps]: Held): Records['missing'] {
  if (missing.size === 0) return missing;
  const own = new Set([...notes.values(), ...swaps.values()].flatMap(record => [createdAt(record), spentAt(record)]));
  return filtered(missing, height => own.has(height));
}

function narrowHistory(transactions: Transactions, ...[notes, swaps]: Held): Transactions {
  const records = [...notes.values(), ...swaps.values()];
  const traces = new Set(records.flatMap(record => [idOf(record.nullifier), traceOfCreation(record)]));
  return filtered(transactions, ({ transaction }) =>
    transaction ? tracesOfTransaction(transaction).some(trace => traces.has(trace)) : false,
  );
}

function narrowPayments(payments: Records['payments'], ...[notes, swaps]: Held): Records['payments'] {
  if (payments.size === 0) return payments;
  const own = new Set([...notes.values(), ...swaps.values()].map(({ nullifier }) => idOf(nullifier)));
  return filtered(payments, ({ transactions }) =>
    transactions.some(({ nullifiers }) => nullifiers.some(nullifier => own.has(nullifier))),
  );
}

function narrow(wallet: OpenWallet, accounts: ReadonlySet<number>): OpenWallet {
  const viewingKey: ViewingKey = { ...wallet.viewingKey, accounts };
  const notesOf = memoizeLast((notes: Held[0]) => filtered(notes, record => accounts.has(accountOf(record))));
  const swapsOf = memoizeLast((swaps: Held[1]) =>
    filtered(swaps, ({ swap }) => addressIndexOf(viewingKey, swap?.claimAddress) !== undefined),
  );
  const assetsOf = memoizeLast(narrowAssets);
  const historyOf = memoizeLast(narrowHistory);
  const paymentsOf = memoizeLast(narrowPayments);
  const missingOf = memoizeLast(narrowMissing);

  async function records(): Promise<Records> {
    const whole = await wallet.records();
    const notes = notesOf(whole.notes);
    const swaps = swapsOf(whole.swaps);
    return {
      ...whole,
      notes,
      swaps,
      payments: paymentsOf(whole.payments, notes, swaps),
      missing: missingOf(whole.missing, notes, swaps),
      assets: assetsOf(whole.registry, whole.assets, whole.stake, notes, swaps),
    };
  }
  async function transactions(): Promise<Transactions> {
    // Read in this order, the notes are never older than the transactions that they are used to filter.
    const whole = await wallet.transactions();
    const { notes, swaps } = await records();
    return historyOf(whole, notes, swaps);
  }
  return walletWith(wallet, { viewingKey, records, overview: records, transactions });
}

const narrowed = new WeakMap<OpenWallet, Map<string, OpenWallet>>();

export function narrowWallet(wallet: OpenWallet, accounts: readonly number[]): OpenWallet {
  const byAccounts = narrowed.get(wallet) ?? new Map<string, OpenWallet>();
  const part = byAccounts.get(accounts.join()) ?? narrow(wallet, new Set(accounts));
  byAccounts.set(accounts.join(), part);
  narrowed.set(wallet, byAccounts);
  return part;
}

// The wallet as a site with only some accounts sees it. Its key, notes, swaps, history and assets are those of a wallet
// that has no other account, so a method that answers from it needs no filter of its own.
import { addressIndexOf, type ViewingKey } from '@gloam/crypto-wasm/viewing-key';
import { type AssetCatalog, assetCatalog } from '@gloam/protocol/asset-registry';
import { assetKey } from '@gloam/protocol/assets';
import { accountOf } from '@gloam/protocol/portfolio/holdings';
import type { Stake } from '@gloam/protocol/portfolio/stake';
import { delegationDenom, tokenOf } from '@gloam/protocol/portfolio/tokens';
import { idOf } from '@gloam/storage/tables';
import { ValidatorState_ValidatorStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { traceOfCreation, tracesOfTransaction } from '../sync/our-transactions.ts';
import type { Records, Transactions } from '../wallet/records.ts';
import type { Wallet } from '../wallet/wallet.ts';

const filtered = <T>(map: ReadonlyMap<string, T>, keeps: (value: T) => boolean): ReadonlyMap<string, T> =>
  new Map([...map].filter(([, value]) => keeps(value)));

/** Computes again only when an argument is another object. A table that a block left alone stays the same object. */
function lastOf<Args extends unknown[], Result>(compute: (...args: Args) => Result): (...args: Args) => Result {
  let last: { args: Args; result: Result } | undefined;
  return (...args) => {
    if (!last || last.args.some((arg, i) => arg !== args[i])) last = { args, result: compute(...args) };
    return last.result;
  };
}

type Held = [notes: Records['notes'], swaps: Records['swaps']];

/** An asset's name gives away that some account has held it, and for a position's token, which position that was. */
function narrowAssets(chainId: string, assets: AssetCatalog, stake: Stake | undefined, ...[notes, swaps]: Held) {
  const held = new Set([
    ...Array.from(notes.values(), ({ note }) => idOf(note?.value?.assetId)),
    ...[...swaps.values()].flatMap(({ swap }) => [swap?.tradingPair?.asset1, swap?.tradingPair?.asset2].map(idOf)),
  ]);
  const denoms = assets.all.filter(({ penumbraAssetId }) => held.has(idOf(penumbraAssetId))).map(({ base }) => base);
  const tokens = denoms.map(tokenOf).flatMap(token => (token && 'validator' in token ? token.validator : []));
  // The node lists no jailed validator, so the wallet knows of one only through its own stake.
  const validators = (stake?.validators ?? []).filter(
    ({ status, validator }) =>
      status?.state?.state !== State.JAILED || tokens.some(identity => identity.equals(validator?.identityKey)),
  );
  const named = new Set([
    ...denoms,
    ...assetCatalog(chainId).all.map(({ base }) => base),
    ...validators.flatMap(({ validator }) => (validator?.identityKey ? delegationDenom(validator.identityKey) : [])),
  ]);
  const all = assets.all.filter(({ base }) => named.has(base));
  const byKey = new Map(all.map(metadata => [assetKey(metadata.penumbraAssetId), metadata]));
  const catalog: AssetCatalog = { all, metadataOf: assetId => byKey.get(assetKey(assetId)) };
  return { assets: catalog, stake: stake && { ...stake, validators } };
}

function narrowHistory(transactions: Transactions, ...[notes, swaps]: Held): Transactions {
  const records = [...notes.values(), ...swaps.values()];
  const traces = new Set(records.flatMap(record => [idOf(record.nullifier), traceOfCreation(record)]));
  return filtered(transactions, ({ transaction }) =>
    transaction ? tracesOfTransaction(transaction).some(trace => traces.has(trace)) : false,
  );
}

function narrow(wallet: Wallet, accounts: ReadonlySet<number>): Wallet {
  const viewingKey: ViewingKey = { ...wallet.viewingKey, accounts };
  const notesOf = lastOf((notes: Held[0]) => filtered(notes, record => accounts.has(accountOf(record))));
  const swapsOf = lastOf((swaps: Held[1]) =>
    filtered(swaps, ({ swap }) => addressIndexOf(viewingKey, swap?.claimAddress) !== undefined),
  );
  const [assetsOf, historyOf] = [lastOf(narrowAssets), lastOf(narrowHistory)];

  async function records(): Promise<Records> {
    const whole = await wallet.records();
    const [notes, swaps] = [notesOf(whole.notes), swapsOf(whole.swaps)];
    return { ...whole, notes, swaps, ...assetsOf(wallet.chainId, whole.assets, whole.stake, notes, swaps) };
  }
  async function transactions(): Promise<Transactions> {
    // Read in this order, the notes are never older than the transactions that they pick out.
    const whole = await wallet.transactions();
    const { notes, swaps } = await records();
    return historyOf(whole, notes, swaps);
  }
  return { ...wallet, viewingKey, records, transactions };
}

const narrowed = new WeakMap<Wallet, Map<string, Wallet>>();

export function narrowWallet(wallet: Wallet, accounts: readonly number[]): Wallet {
  const byAccounts = narrowed.get(wallet) ?? new Map<string, Wallet>();
  const part = byAccounts.get(accounts.join()) ?? narrow(wallet, new Set(accounts));
  narrowed.set(wallet, byAccounts.set(accounts.join(), part));
  return part;
}

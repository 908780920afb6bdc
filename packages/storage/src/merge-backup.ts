// Restoring a backup over a vault that is in use.
import { quoted } from '@gloam/protocol/plan';
import { counted } from '@gloam/protocol';
import type { StoredWallet, VaultContents } from './vault-contents.ts';
import {
  byName,
  checkRecordLimits,
  freeName,
  gainsSigner,
  inOrder,
  type Named,
  sameAsset,
  saveAssetLabel,
  withinLimit,
} from './vault-edits.ts';

const hasDefaultName = ({ name }: Named): boolean => /^(Wallet|Account) \d+$/.test(name);

/**
 * Adds the items of `theirs` that `ours` lacks, and numbers a name that is taken. An item in both keeps our name,
 * unless that is a default such as "Wallet 2" and theirs is not.
 */
function mergeByKey<T extends Named>(ours: T[], theirs: T[], key: keyof T): T[] {
  let merged = ours;
  for (const item of theirs) {
    const known = merged.find(other => other[key] === item[key]);
    const others = merged.filter(other => other !== known);
    const name = freeName(item.name, others);
    if (!known) {
      merged = [...merged, { ...item, name }];
    } else if (hasDefaultName(known) && !hasDefaultName(item)) {
      merged = merged.map(other => (other === known ? { ...known, name } : other));
    }
  }
  return merged;
}

/**
 * Adds what a backup has and the vault lacks. Nothing that the user chose is replaced, and the backup's nodes are
 * ignored.
 */
export function mergeBackup(contents: VaultContents, backup: VaultContents): VaultContents {
  const wallets = mergeByKey(contents.wallets, backup.wallets, 'fullViewingKey').map(wallet => {
    const saved = backup.wallets.find(({ fullViewingKey }) => fullViewingKey === wallet.fullViewingKey);
    if (!saved) return wallet;
    const requests = new Map(
      [...(saved.requests ?? []), ...(wallet.requests ?? [])].map(request => [request.link, request]),
    );
    return {
      ...wallet,
      signer: gainsSigner(wallet, saved) ? saved.signer : wallet.signer,
      accounts: inOrder(mergeByKey(wallet.accounts, saved.accounts, 'index')),
      ...(saved.notes && { notes: { ...saved.notes, ...wallet.notes } }),
      ...(saved.requests && { requests: [...requests.values()] }),
    };
  });
  const labels = (backup.assetLabels ?? []).filter(label => !contents.assetLabels?.some(own => sameAsset(own, label)));
  return checkRecordLimits({
    ...labels.reduce(saveAssetLabel, contents),
    wallets: withinLimit(wallets, 'wallets'),
    contacts: byName(mergeByKey(contents.contacts, backup.contacts, 'address')),
    ...(backup.farContacts && {
      farContacts: withinLimit(mergeByKey(contents.farContacts ?? [], backup.farContacts, 'address'), 'farContacts'),
    }),
    chainIds: [...new Set([...contents.chainIds, ...backup.chainIds])],
  });
}

/** Describes a merge in sentences that are safe to show. `kept` lists the items that do not take the backup's name. */
export function describeMerge(contents: VaultContents, backup: VaultContents): { changes: string[]; kept: string[] } {
  const merged = mergeBackup(contents, backup);
  const changes: string[] = [];
  const kept: string[] = [];
  function compare(noun: string, before: Named | undefined, after: Named, saved: Named | undefined): void {
    if (!before) changes.push(`The ${noun} ${quoted(after.name)} is added.`);
    else if (before.name !== after.name)
      changes.push(`The ${noun} ${quoted(before.name)} is called ${quoted(after.name)} again.`);
    else if (saved && saved.name !== after.name)
      kept.push(`The ${noun} ${quoted(after.name)} keeps its name. In the backup it is ${quoted(saved.name)}.`);
  }
  for (const [i, wallet] of merged.wallets.entries()) {
    const before = contents.wallets[i];
    const saved = backup.wallets.find(each => each.fullViewingKey === wallet.fullViewingKey);
    compare('wallet', before, wallet, saved);
    if (!before) continue;
    if (gainsSigner(before, wallet)) changes.push(`The wallet ${quoted(wallet.name)} can sign again.`);
    const accountIn = (of: StoredWallet | undefined, index: number) =>
      of?.accounts.find(account => account.index === index);
    for (const account of wallet.accounts)
      compare('account', accountIn(before, account.index), account, accountIn(saved, account.index));
  }
  for (const contact of contents.contacts)
    compare(
      'contact',
      contact,
      contact,
      backup.contacts.find(({ address }) => address === contact.address),
    );

  const counts: Record<string, (of: VaultContents) => number> = {
    contact: of => of.contacts.length + (of.farContacts?.length ?? 0),
    'asset name': of => of.assetLabels?.length ?? 0,
    note: of => of.wallets.flatMap(({ notes = {} }) => Object.keys(notes)).length,
    'payment request': of => of.wallets.flatMap(({ requests = [] }) => requests).length,
  };
  for (const [noun, count] of Object.entries(counts)) {
    const more = count(merged) - count(contents);
    if (more > 0) changes.push(`${counted(more, noun)} ${more === 1 ? 'is' : 'are'} added.`);
  }
  return { changes, kept };
}

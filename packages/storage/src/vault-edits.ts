// The changes that the user can make to the vault's contents, as pure functions.
import { displayText, GloamError } from '@gloam/protocol';
import {
  type Account,
  type Contact,
  hasSecret,
  LIMITS,
  type StoredLabel,
  type StoredWallet,
  type VaultContents,
} from './vault-contents.ts';

export type Named = { name: string };

export const canSign = ({ signer }: Pick<StoredWallet, 'signer'>): boolean => signer.kind !== 'view-only';

/**
 * Whether the signer of `other` should replace that of `known`, as when a Ledger is lost and its phrase is imported.
 */
export const gainsSigner = (known: StoredWallet, other: StoredWallet): boolean =>
  !hasSecret(known) && (hasSecret(other) || (!canSign(known) && canSign(other)));

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Puts a typed name on one line and removes invisible characters. Throws if it is empty, too long or taken. */
function parseName(typed: string, kind: string, others: Named[]): string {
  const name = displayText(typed.slice(0, 1024).normalize()).replace(/\n+/g, ' ');
  if (name === '') throw new GloamError('invalid_argument', `Give the ${kind} a name.`);
  if ([...name].length > LIMITS.nameLength) {
    throw new GloamError('invalid_argument', `A name has at most ${LIMITS.nameLength} characters.`);
  }
  if (others.some(other => sameName(other.name, name))) {
    throw new GloamError('already_exists', `Another ${kind} has that name. Choose one that tells them apart.`);
  }
  return name;
}

/** `name`, with a number after it if one of `others` has it. */
export function freeName(name: string, others: Named[]): string {
  const stem = [...name].slice(0, LIMITS.nameLength - ' (1000)'.length).join('');
  let free = name;
  for (let n = 2; others.some(other => sameName(other.name, free)); n++) free = `${stem} (${n})`;
  return free;
}

export function withinLimit<T>(
  items: T[],
  kind: 'wallets' | 'accounts' | 'contacts' | 'farContacts' | 'requests' | 'notes',
): T[] {
  if (items.length <= LIMITS[kind]) return items;
  throw new GloamError(
    'resource_exhausted',
    `Gloam keeps at most ${LIMITS[kind]} ${kind === 'farContacts' ? 'addresses of other chains' : kind}. Remove one first.`,
  );
}

export function walletIn({ wallets }: VaultContents, id: string): StoredWallet {
  const wallet = wallets.find(other => other.id === id);
  if (!wallet) throw new GloamError('not_found', 'That wallet is no longer in Gloam.');
  return wallet;
}

export function editWallet(
  contents: VaultContents,
  id: string,
  edit: (wallet: StoredWallet) => Partial<StoredWallet>,
): VaultContents {
  const wallet = walletIn(contents, id);
  return {
    ...contents,
    wallets: contents.wallets.map(other => (other === wallet ? { ...wallet, ...edit(wallet) } : other)),
  };
}

export function renameWallet(contents: VaultContents, id: string, typed: string): VaultContents {
  const others = contents.wallets.filter(other => other.id !== id);
  return editWallet(contents, id, () => ({ name: parseName(typed, 'wallet', others) }));
}

/** Adds a wallet and makes it the active one. Adding the phrase of a view-only wallet lets that wallet sign. */
export function addWallet(contents: VaultContents, wallet: StoredWallet): VaultContents {
  const { wallets } = contents;
  const known = wallets.find(({ fullViewingKey }) => fullViewingKey === wallet.fullViewingKey);
  if (known && !gainsSigner(known, wallet)) {
    throw new GloamError('already_exists', `Gloam already has this wallet, as "${known.name}".`);
  }
  if (known) {
    const birthdays = [
      ...known.birthdays.filter(old => !wallet.birthdays.some(({ chainId }) => chainId === old.chainId)),
      ...wallet.birthdays,
    ];
    const signing = {
      ...editWallet(contents, known.id, () => ({ signer: wallet.signer, birthdays })),
      activeId: known.id,
    };
    return wallet.name.trim() ? renameWallet(signing, known.id, wallet.name) : signing;
  }
  const name = wallet.name.trim()
    ? parseName(wallet.name, 'wallet', wallets)
    : freeName(`Wallet ${wallets.length + 1}`, wallets);
  return { ...contents, wallets: withinLimit([...wallets, { ...wallet, name }], 'wallets'), activeId: wallet.id };
}

/** Undefined if no wallet would be left. */
export function removeWallet(contents: VaultContents, id: string): VaultContents | undefined {
  const wallets = contents.wallets.filter(wallet => wallet.id !== id);
  return wallets[0] && { ...contents, wallets, activeId: contents.activeId === id ? wallets[0].id : contents.activeId };
}

export const inOrder = (accounts: Account[]): Account[] =>
  withinLimit(accounts, 'accounts').toSorted((a, b) => a.index - b.index);
export const byName = (contacts: Contact[]): Contact[] =>
  withinLimit(contacts, 'contacts').toSorted((a, b) => a.name.localeCompare(b.name));

/** Names an account. With no name it is called by its number. */
export function saveAccount(contents: VaultContents, id: string, { index, name }: Account): VaultContents {
  const isUint32 = index === index >>> 0;
  if (!isUint32) {
    throw new GloamError('invalid_argument', `An account's number is a whole number from 0 to ${2 ** 32 - 1}.`);
  }
  return editWallet(contents, id, ({ accounts }) => {
    const others = accounts.filter(account => account.index !== index);
    return {
      accounts: inOrder([...others, { index, name: parseName(name.trim() || `Account ${index}`, 'account', others) }]),
    };
  });
}

/** Adds a contact, or renames the one that has this address. */
export function saveContact(contents: VaultContents, { name, address }: Contact): VaultContents {
  const others = contents.contacts.filter(contact => contact.address !== address);
  return { ...contents, contacts: byName([...others, { name: parseName(name, 'contact', others), address }]) };
}

export function saveCounterpartyContact(contents: VaultContents, { name, address }: Contact): VaultContents {
  const others = (contents.farContacts ?? []).filter(contact => contact.address !== address);
  return {
    ...contents,
    farContacts: withinLimit([...others, { name: parseName(name, 'address', others), address }], 'farContacts'),
  };
}

/**
 * Checks the limits on the user's notes and payment requests. They count all wallets together, to keep a backup small.
 */
export function checkRecordLimits(contents: VaultContents): VaultContents {
  withinLimit(
    contents.wallets.flatMap(({ notes = {} }) => Object.keys(notes)),
    'notes',
  );
  withinLimit(
    contents.wallets.flatMap(({ requests = [] }) => requests),
    'requests',
  );
  return contents;
}

/** An empty note is removed. */
export function saveNote(contents: VaultContents, id: string, key: string, typed: string): VaultContents {
  const note = displayText(typed.slice(0, 4096));
  if (note.length > LIMITS.noteLength)
    throw new GloamError('invalid_argument', `A note has at most ${LIMITS.noteLength} characters.`);
  const edit = ({ notes = {} }: StoredWallet) => ({
    notes: Object.fromEntries(Object.entries({ ...notes, [key]: note }).filter(([, text]) => text)),
  });
  return checkRecordLimits(editWallet(contents, id, edit));
}

export const sameAsset = (a: StoredLabel, b: StoredLabel): boolean => a.id === b.id && a.chainId === b.chainId;

/** A label that neither names nor hides its asset is removed. */
export function saveAssetLabel(contents: VaultContents, label: StoredLabel): VaultContents {
  const others = (contents.assetLabels ?? []).filter(other => !sameAsset(other, label));
  if (others.length >= LIMITS.assetLabels) {
    throw new GloamError('resource_exhausted', `Gloam names or hides at most ${LIMITS.assetLabels} assets.`);
  }
  return { ...contents, assetLabels: label.name || label.isHidden ? [...others, label] : others };
}

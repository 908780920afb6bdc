import { expect, it } from 'vitest';
import { mergeBackup } from './merge-backup.ts';
import { someContents, someWallet, VIEW_ONLY } from './test-support/contents.ts';
import { isVaultContents, LIMITS } from './vault-contents.ts';
import { addWallet, removeWallet, renameWallet, saveAccount, saveContact } from './vault-edits.ts';

const SIGNING = { signer: { kind: 'phrase' } };
const first = someWallet('First');
const watched = someWallet('Watched', VIEW_ONLY);
const contents = someContents([first, watched], { contacts: [{ name: 'Shop', address: 'a' }] });
const names = items => items.map(({ name }) => name);

it('numbers a wallet that has no name, and switches to it', () => {
  const fresh = someWallet(' ');
  const after = addWallet(renameWallet(contents, first.id, 'wallet 3'), fresh);
  expect(names(after.wallets)).toEqual(['wallet 3', 'Watched', 'Wallet 3 (2)']);
  expect(after.activeId).toBe(fresh.id);
});

it('refuses a wallet that it has, but lets a phrase complete a view-only one', () => {
  const again = ({ fullViewingKey }, kind) => someWallet('Again', { fullViewingKey, ...kind });
  expect(() => addWallet(contents, again(first, SIGNING))).toThrow('already has this wallet, as "First"');
  expect(() => addWallet(contents, again(first, VIEW_ONLY))).toThrow('as "First"');
  expect(() => addWallet(contents, again(watched, VIEW_ONLY))).toThrow('as "Watched"');
  expect(addWallet(contents, again(watched, SIGNING)).wallets).toEqual([
    first,
    { ...watched, ...SIGNING, name: 'Again' },
  ]);
});

it('turns to another wallet when the active one is removed', () => {
  const after = removeWallet(contents, first.id);
  expect(after).toMatchObject({ wallets: [watched], activeId: watched.id });
  expect(removeWallet(after, watched.id)).toBeUndefined();
});

it('keeps a name on one line, with nothing hidden in it', () => {
  const after = saveContact(contents, { name: ' Cafe\u0301\r\n\u202eeno\t', address: 'b' });
  expect(names(after.contacts)).toEqual(['Caf\u00e9 \ufffdeno', 'Shop']);
});

it.each([
  [' ', 'Give the contact a name'],
  ['x'.repeat(41), 'at most 40 characters'],
  ['SHOP ', 'Another contact has that name'],
])('refuses the name %j', (name, message) => {
  expect(() => saveContact(contents, { name, address: 'b' })).toThrow(message);
});

it('renames the contact that has an address', () => {
  expect(saveContact(contents, { name: 'shop', address: 'a' }).contacts).toEqual([{ name: 'shop', address: 'a' }]);
});

it('keeps accounts in order, and calls an unnamed one by its number', () => {
  const after = [
    { index: 7, name: '' },
    { index: 2, name: 'Rent' },
  ].reduce((known, account) => saveAccount(known, first.id, account), contents);
  expect(after.wallets.map(({ accounts }) => names(accounts))).toEqual([
    ['Account 0', 'Rent', 'Account 7'],
    ['Account 0'],
  ]);
  for (const index of [-1, 1.5, 2 ** 32]) {
    expect(() => saveAccount(contents, first.id, { index, name: '' })).toThrow('from 0 to 4294967295');
  }
});

it('names the limit on wallets', () => {
  const full = someContents(Array.from({ length: LIMITS.wallets }, (_, i) => someWallet(`W${i}`)));
  expect(() => addWallet(full, someWallet('One more'))).toThrow('at most 32 wallets');
});

it('takes from a backup what it lacks and the names that Gloam made up, and none of its settings', () => {
  const accounts = [
    { index: 0, name: 'Old name' },
    { index: 3, name: 'Savings' },
  ];
  const node = { url: 'http://127.0.0.1:2', chainId: 'other' };
  const backup = someContents([{ ...watched, name: 'Old', ...SIGNING, accounts }, someWallet('First')], {
    contacts: [
      { name: 'Old shop', address: 'a' },
      { name: 'Shop', address: 'b' },
    ],
    node,
    spareNodes: [node],
    autoLockMinutes: 1440,
  });
  const merged = mergeBackup(contents, backup);
  expect(merged).toEqual({
    ...contents,
    wallets: [first, { ...watched, ...SIGNING, accounts }, { ...backup.wallets[1], name: 'First (2)' }],
    contacts: [
      { name: 'Shop', address: 'a' },
      { name: 'Shop (2)', address: 'b' },
    ],
  });
  expect(isVaultContents(merged)).toBe(true);
  expect(mergeBackup(merged, backup)).toEqual(merged);
});

it("refuses a backup whose wallet would take over another's sites or database", () => {
  for (const field of ['id', 'databaseKey']) {
    const backup = someContents([someWallet('Other', { [field]: first[field] })]);
    expect(isVaultContents(mergeBackup(contents, backup))).toBe(false);
  }
});

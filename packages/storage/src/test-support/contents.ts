import { randomBytes, randomUUID } from 'node:crypto';

export const someWallet = (name, fields = {}) => ({
  id: randomUUID(),
  name,
  signer: { kind: 'phrase' },
  fullViewingKey: randomBytes(64).toString('base64'),
  databaseKey: randomBytes(32).toString('base64'),
  birthdays: [],
  accounts: [{ index: 0, name: 'Account 0' }],
  ...fields,
});

export const VIEW_ONLY = { signer: { kind: 'view-only' } };

export const phrasesOf = wallets =>
  new Map(wallets.map(({ name, fullViewingKey }) => [fullViewingKey, `the secret words of ${name}`]));

export const someContents = (wallets = [someWallet('First')], fields = {}) => ({
  wallets,
  activeId: wallets[0].id,
  contacts: [],
  node: { url: 'http://127.0.0.1:1', chainId: 'some-chain' },
  spareNodes: [],
  chainIds: ['some-chain'],
  autoLockMinutes: 15,
  ...fields,
});

import { randomBytes, randomUUID } from 'node:crypto';

export const someWallet = (name, fields = {}) => ({
  id: randomUUID(),
  name,
  phrase: `the secret words of ${name}`,
  fullViewingKey: randomBytes(64).toString('base64'),
  databaseKey: randomBytes(32).toString('base64'),
  birthdays: [],
  accounts: [{ index: 0, name: 'Account 0' }],
  ...fields,
});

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

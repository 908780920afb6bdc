// Puts a wallet that is set up and unlocked into a new profile, for the tests that are not about setting one up.
import { randomBytes, randomUUID } from 'node:crypto';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { createVault, writeVault } from '@gloam/storage';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { viewingOf } from '@gloam/wallet';

/** The password is stretched once. */
let sealed;

export async function setUpProfile(home, phrase, url) {
  const { chainId } = (await clientsOf(url).app.appParameters({})).appParameters;
  const wallet = {
    id: randomUUID(),
    name: 'Wallet 1',
    signer: { kind: 'phrase' },
    fullViewingKey: Buffer.from((await fullViewingKeyOf(phrase)).inner).toString('base64'),
    databaseKey: randomBytes(32).toString('base64'),
    birthdays: [],
    accounts: [{ index: 0, name: 'Account 0' }],
  };
  const settings = { node: { url, chainId }, spareNodes: [], chainIds: [chainId], autoLockMinutes: 15 };
  const contents = { wallets: [wallet], activeId: wallet.id, contacts: [], ...settings };
  const phrases = new Map([[wallet.fullViewingKey, phrase]]);
  const { vault, key } = await (sealed ??= createVault(TEST_PASSWORD, contents, phrases));
  const session = {
    vaultKey: Buffer.from(key).toString('base64'),
    lockAt: Date.now() + 15 * 60_000,
    viewing: viewingOf(contents),
  };
  await home.evaluate(
    async ([vault, session]) => {
      await chrome.storage.local.set({ vault });
      await chrome.storage.session.set(session);
    },
    [await writeVault(vault, key, contents, phrases), session],
  );
  await home.getByRole('button', { name: 'Lock', exact: true }).waitFor();
}
